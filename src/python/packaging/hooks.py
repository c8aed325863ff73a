"""Hatchling's hooks. They take the version from the headers, and let make build the library and command."""

import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

ROOT = Path(__file__).resolve().parents[3]


def run(*command: str) -> None:
    """The command says what is wrong, and no traceback buries that. The open files hold make's job slots."""
    if subprocess.run(command, cwd=ROOT, check=False, close_fds=False).returncode != 0:
        raise SystemExit(1)


class Version(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        header = ROOT / "include/argali/version.h"
        if not header.exists():
            raise SystemExit(
                "The package needs the C sources. Build it in Argali's repository, or from its URL."
            )
        metadata["version"] = ".".join(re.findall(r"define AG_VERSION_[A-Z]+ (\d+)", header.read_text()))


class NativeFiles(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        run("sh", ".make/packages.sh", "check", "build")
        self.folder = Path(tempfile.mkdtemp())
        run("make", "-s", "python-files", f"PYTHON_FILES={self.folder}")

        licences = f"argali-{self.metadata.version}.dist-info/licenses"
        files = {path: f"argali/_native/{path.name}" for path in self.folder.iterdir()}
        for notice in (ROOT / "LICENSE", *ROOT.glob("third_party/*/NOTICE")):
            files[notice] = f"{licences}/{notice.relative_to(ROOT)}"
        build_data["force_include"] |= {str(source): target for source, target in files.items()}
        build_data["pure_python"] = False
        # ctypes needs no particular Python. The plain platform promises nothing of other machines.
        build_data["tag"] = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self.folder)
