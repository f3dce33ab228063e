"""How long a plant file takes to check when every tag of a long list is misspelt.

python benchmarks/misnamed_tags.py [--tags 2000]
"""

import argparse
import tempfile
import time
from pathlib import Path

from config.errors import InputError
from config.loader import bundled_text, load_plant


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tags", type=int, default=2000)
    numbers = range(parser.parse_args().tags)
    rows = "".join(f"area{n // 100}.pump{n % 100}.current,plc,{401001 + n}\n" for n in numbers)
    wrong = ", ".join(f"area{n // 100}.pmp{n % 100}.curent" for n in numbers)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "io.csv").write_text("tag,device,address\n" + rows, encoding="utf-8")
        plant = Path(folder, "plant.yaml")
        more = f"\nio_lists: [io.csv]\nreports: {{tags: [{wrong}]}}\n"
        plant.write_text(bundled_text("demo") + more, encoding="utf-8")
        began = time.process_time()
        try:
            load_plant(plant)
        except InputError as error:
            print(str(error).splitlines()[0])
        print(f"{time.process_time() - began:.2f} CPU s")


if __name__ == "__main__":
    main()
