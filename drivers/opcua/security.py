"""Who the client is, and whether it trusts the server."""

from asyncua import ua
from asyncua.client.client import Client
from asyncua.crypto import security_policies
from cryptography import x509

from config.errors import InputError
from config.protocols.opcua import OpcUaDevice
from config.secrets import read_secret
from drivers.link import LinkError
from drivers.opcua import certificates

_MODES = {
    "none": ua.MessageSecurityMode.None_,
    "sign": ua.MessageSecurityMode.Sign,
    "sign-and-encrypt": ua.MessageSecurityMode.SignAndEncrypt,
}


class Credentials:
    """Reads its files at once, so that a fault in one stops the start with InputError."""

    def __init__(self, device: OpcUaDevice) -> None:
        self._device = device
        policy = "None" if device.security == "none" else device.policy
        self._policy = getattr(security_policies, f"SecurityPolicy{policy}")
        self._password = read_secret(device.password_env, device.password_file)
        self._own = self._user = None
        if device.certificate and device.private_key:
            self._own = certificates.load_pair(device.certificate, device.private_key)
            if not certificates.application_uri(self._own[0]):
                raise InputError(
                    f"{device.certificate} has no application URI; `dualdo certificate` makes one"
                )
        if device.user_certificate and device.user_private_key:
            self._user = certificates.load_pair(device.user_certificate, device.user_private_key)
        self._trusted()

    def choose(self, endpoints: list[ua.EndpointDescription]) -> ua.EndpointDescription:
        """The one with the plant file's security. There is no falling back to a weaker one."""
        wanted = (_MODES[self._device.security], self._policy.URI)
        for endpoint in endpoints:
            if (endpoint.SecurityMode, endpoint.SecurityPolicyUri) == wanted:
                return endpoint
        offers = ", ".join(sorted({_offer(endpoint) for endpoint in endpoints}))
        raise LinkError(
            f"{self._device.url} does not offer this security and policy; it offers {offers}"
        )

    def secure(self, client: Client, endpoint: ua.EndpointDescription) -> None:
        """Set the client's security, if the server is trusted."""
        if self._own is None:
            return
        device, (certificate, key) = self._device, self._own
        server = _first_certificate(endpoint.ServerCertificate or b"")
        try:
            objection = certificates.distrust(server, self._trusted())
        except InputError as error:
            raise LinkError(str(error)) from None
        if objection:
            raise LinkError(
                f"the certificate of {device.url} ({server.subject.rfc4514_string()}, "
                f"thumbprint {certificates.thumbprint(server)}) {objection}"
            )
        client.application_uri = certificates.application_uri(certificate) or ""
        client.security_policy = self._policy(server, certificate, key, _MODES[device.security])
        client.uaclient.set_security(client.security_policy)

    async def activate(self, client: Client) -> None:
        certificate = None
        if self._user:
            certificate, client.user_private_key = self._user
        password = self._password.get_secret_value() if self._password else None
        await client.activate_session(self._device.username, password, certificate)

    def _trusted(self) -> list[x509.Certificate]:
        """Read at each connect, so that trusting a server needs no restart."""
        return certificates.load_certificates(self._device.trusted) if self._device.trusted else []


def _offer(endpoint: ua.EndpointDescription) -> str:
    mode = next((key for key, mode in _MODES.items() if mode == endpoint.SecurityMode), "unknown")
    policy = str(endpoint.SecurityPolicyUri).rpartition("#")[2].replace("_", "")
    return mode if mode == "none" else f"{mode} with {policy}"


def _first_certificate(chain: bytes) -> x509.Certificate:
    """A server may append its issuers. DER gives the length of the first in bytes 2 and 3."""
    try:
        return x509.load_der_x509_certificate(chain[: 4 + int.from_bytes(chain[2:4])])
    except ValueError:
        raise LinkError("the server's certificate cannot be read; give it a new one") from None
