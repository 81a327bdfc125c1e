"""Zip files that are the same bytes each time: a supplement, and the wheel of mroc inside it."""

import base64
import hashlib
import shutil
from collections.abc import Mapping
from importlib.metadata import distribution
from io import BytesIO
from pathlib import Path
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from mroc.files import BUNDLE, sha256

Members = Mapping[str, Path | bytes]

SUMS = "SHA256SUMS"

# A checkout may hold the user's own files among ours, so these are named with care.
_CODE = "*.py", "*.pyi", "*.jinja", "*.R", "py.typed", "revisions.json"
_BUNDLED = "Snakefile profiles/default/config.yaml config/README.md config/designs/*.py"
_BUNDLED += " config/examples/*.py config/examples/*.R config/examples/*.yaml workflow/rules/*.smk"
_BUNDLED += " workflow/scripts/*.py workflow/report/*.rst workflow/schemas/*.json"
_BUNDLED += " workflow/profiles/slurm/config.yaml"
_BUNDLED += " config/examples/cohort.csv config/examples/development.csv"
_CONFIGS = "config", "paper", "quick", "extended", "benchmark", "audit", "audit_options"


def write_zip(file: Path | BinaryIO, members: Members) -> None:
    with ZipFile(file, "w") as archive:
        for name, content in sorted(members.items()):
            entry = ZipInfo(name)  # of 1 January 1980
            entry.compress_type, entry.create_system = ZIP_DEFLATED, 3  # Unix, which has modes
            entry.external_attr = 0o100644 << 16  # a file that everyone can read
            entry.file_size = len(content) if isinstance(content, bytes) else content.stat().st_size
            source = BytesIO(content) if isinstance(content, bytes) else content.open("rb")
            with source, archive.open(entry, "w") as target:
                shutil.copyfileobj(source, target)


def checksum(content: Path | bytes) -> str:
    return hashlib.sha256(content).hexdigest() if isinstance(content, bytes) else sha256(content)


def sums_of(members: Members) -> bytes:
    """As `sha256sum --check` reads them."""
    return "".join(f"{checksum(members[name])}  {name}\n" for name in sorted(members)).encode()


def own_wheel() -> tuple[str, bytes]:
    """Its name and content. It is made from the running files, however those were installed."""
    top, installed = Path(__file__).parents[2], distribution("mroc")
    packages = top / "mroc", top / "snakemake_logger_plugin_mroc"
    code = [x for package in packages for kind in _CODE for x in package.rglob(kind)]
    files = {
        x.relative_to(top).as_posix(): x for x in code if not x.is_relative_to(top / "mroc/bundle")
    }
    for pattern in [*_BUNDLED.split(), *(f"config/{name}.yaml" for name in _CONFIGS)]:
        files |= {
            f"mroc/bundle/{x.relative_to(BUNDLE).as_posix()}": x for x in BUNDLE.glob(pattern)
        }
    members = {name: path.read_bytes() for name, path in files.items()}

    info = f"mroc-{installed.version}.dist-info"
    for name in "METADATA", "entry_points.txt", "licenses/LICENSE":
        members[f"{info}/{name}"] = (installed.read_text(name) or "").encode()
    members[f"{info}/WHEEL"] = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    record = [f"{info}/RECORD,,"]
    for name, content in sorted(members.items()):
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        record.append(f"{name},sha256={digest},{len(content)}")
    members[f"{info}/RECORD"] = "\n".join([*record, ""]).encode()
    write_zip(wheel := BytesIO(), members)
    return f"mroc-{installed.version}-py3-none-any.whl", wheel.getvalue()
