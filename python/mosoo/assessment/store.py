"""The results folder: one file for each run, which is either whole or absent."""

import io
import json
import os
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .counting import Archive
from .problems import INSTANCES, Pair


class AssessmentError(Exception):
    """A fault whose message gives the user its cause and remedy."""


@dataclass(frozen=True)
class Job:
    """What identifies a run."""

    dimension: int
    solver: str
    seed: int
    pair: Pair


@dataclass(frozen=True)
class Run:
    """What a run leaves. `versions` names the libraries that made it."""

    archive: Archive
    evaluations: int
    cpu_seconds: float
    versions: str


def write_atomically(path: Path, content: bytes) -> None:
    """Write to a temporary file beside `path`, then rename it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with temporary.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


@dataclass(frozen=True)
class Store:
    """A folder of runs that share one budget of `budget_factor` * n evaluations."""

    folder: Path
    budget_factor: int

    def prepare(self) -> None:
        """Record the protocol in a new folder, or check it against an old one's."""
        if not self._protocol_path.exists():
            write_atomically(self._protocol_path, self._protocol.encode())
        self.check()

    def check(self) -> None:
        """Refuse a folder whose runs cannot be compared with this protocol's."""
        if not self._protocol_path.exists():
            raise AssessmentError(f"{self.folder} holds no assessment; run the solvers into it first")
        found = self._protocol_path.read_text("utf-8", "replace").strip()
        if found != self._protocol:
            raise AssessmentError(
                f"{self._protocol_path} says {found}, but this command asks for "
                f"{self._protocol}; give the same --budget-factor or another folder"
            )

    def path(self, job: Job) -> Path:
        """Return the file of a run, whether or not it exists."""
        solver_folder = self.folder / f"n{job.dimension}" / job.solver
        return solver_folder / f"seed{job.seed}" / f"{job.pair}.npz"

    def save(self, job: Job, run: Run) -> None:
        """Store a finished run."""
        buffer = io.BytesIO()
        np.savez_compressed(
            buffer,
            entered=run.archive.entered,
            values=run.archive.values,
            evaluations=run.evaluations,
            cpu_seconds=run.cpu_seconds,
            versions=run.versions,
        )
        write_atomically(self.path(job), buffer.getvalue())

    def load(self, job: Job) -> Run:
        """Read a stored run."""
        path = self.path(job)
        try:
            with path.open("rb") as file, np.load(file) as data:
                return Run(
                    Archive(data["entered"], data["values"]),
                    int(data["evaluations"]),
                    float(data["cpu_seconds"]),
                    str(data["versions"]),
                )
        except (
            ValueError,
            KeyError,
            EOFError,
            zipfile.BadZipFile,
            zlib.error,
        ) as error:
            raise AssessmentError(f"{path} is damaged; delete it and run the solvers again") from error

    @property
    def _protocol_path(self) -> Path:
        return self.folder / "protocol.json"

    @property
    def _protocol(self) -> str:
        return json.dumps({"budget_factor": self.budget_factor, "instances": INSTANCES})
