"""Checks a reply as a client would, with nothing but /openapi.json."""

from jsonschema import Draft202012Validator


def status_validator(described):
    reply = described["paths"]["/api/status"]["get"]["responses"]["200"]
    schema = reply["content"]["application/json"]["schema"]
    for name, own in described["components"]["schemas"].items():
        if name.startswith("status."):
            Draft202012Validator.check_schema(own)
    return Draft202012Validator({**schema, "components": described["components"]})
