#!/usr/bin/env python3
"""Runs clang-tidy on C++ sources in parallel, skipping those whose result cannot have changed.

A clean result leaves an empty stamp in ~/.cache/hubline/tidy. Its name is a hash of all that the
result depends on: the tool, its configuration, the compile command, and the contents of the source
and of everything that it includes. The checkout's own path is left out, so checkouts share stamps.
"""

import argparse
import concurrent.futures
import contextlib
import enum
import hashlib
import json
import os
import pathlib
import re
import shlex
import subprocess
import sys
import tempfile

ROOT = pathlib.Path(__file__).resolve().parent.parent
TIDY = "clang-tidy-22"
CLANG = "clang++-22"
# The compile commands are GCC's, and name warnings that Clang does not know.
EXTRA_FLAG = "-Wno-unknown-warning-option"
SHALLOW_ANALYSIS = ["-Xclang", "-analyzer-config", "-Xclang", "mode=shallow"]
CACHE = pathlib.Path(os.environ.get("XDG_CACHE_HOME") or pathlib.Path.home() / ".cache")
STAMPS = CACHE / "hubline" / "tidy"

# An entry of compile_commands.json.
Command = dict[str, str]


class Result(enum.Enum):
    UNCHANGED = "unchanged"
    CLEAN = "clean"
    FAILED = "FAILED"


# A result, and the text to show with it.
Outcome = tuple[Result, str]


def output_of(words: list[str], folder: str | None = None) -> str:
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, check=True).stdout


def digest(path: str) -> str:
    return hashlib.sha256(pathlib.Path(path).read_bytes()).hexdigest()


def config_of(source: str) -> str:
    """The configuration in force, without some defaults that clang-tidy prints but cannot read."""
    lines = output_of([TIDY, "--dump-config", source, "--"]).splitlines(keepends=True)
    return "".join(line for line in lines if "HungarianPrefix" not in line)


def flags_of(command: Command) -> list[str]:
    """A compile command's arguments, without the compiler and the closing `-o OUT -c SOURCE`."""
    words = shlex.split(command["command"])
    return words[1:words.index("-o")]


def files_read_by(command: Command) -> list[str]:
    """The source and all that it includes. clang-tidy defines __clang_analyzer__, so this does."""
    words = [CLANG, *flags_of(command), EXTRA_FLAG, "-w", "-D__clang_analyzer__", "-M", "-MT", "x"]
    rule = output_of([*words, command["file"]], command["directory"])
    rule = rule.removeprefix("x:").replace("\\\n", " ")
    names = (re.sub(r"\\(.)", r"\1", name) for name in re.findall(r"(?:\\.|\S)+", rule))
    return [os.path.join(command["directory"], name.replace("$$", "$")) for name in names]


def find_stamp(source: str, command: Command, tool: str) -> pathlib.Path | None:
    """The stamp of this source as it is now, or None if it cannot be preprocessed."""
    try:
        facts = [tool, config_of(source), *flags_of(command)]
        facts += [f"{name} {digest(name)}" for name in files_read_by(command)]
    except (subprocess.CalledProcessError, OSError):
        return None
    key = "\0".join(facts).replace(str(ROOT), "<root>")
    return STAMPS / hashlib.sha256(key.encode()).hexdigest()


def run_tidy(sources: list[str], command: Command) -> str:
    """Checks the sources as one translation unit. Returns the findings, if there are any."""
    with tempfile.TemporaryDirectory() as folder:
        config = pathlib.Path(folder, "config.yaml")
        config.write_text(config_of(sources[0]))
        # The analyzer looks into included files only under this name.
        unit = pathlib.Path(folder, "UnifiedSource.cc")
        unit.write_text("".join(f'#include "{source}"  // NOLINT\n' for source in sources))
        main_file = str(unit) if len(sources) > 1 else sources[0]
        words = [TIDY, "--quiet", f"--config-file={config}", main_file, "--", *flags_of(command)]
        done = subprocess.run([*words, EXTRA_FLAG, *SHALLOW_ANALYSIS], cwd=command["directory"],
                              capture_output=True, text=True, errors="replace")
    return done.stdout + done.stderr if done.returncode or done.stdout else ""


def blame(findings: str, sources: list[str]) -> list[str]:
    """The sources that these findings leave in doubt."""
    if not findings:
        return []
    named = set(re.findall(r"^(.+):\d+:\d+: (?:error|warning): ", findings, re.MULTILINE))
    # After a compiler error, most checks have not run.
    if not named or not named.issubset(sources) or "clang-diagnostic-error" in findings:
        return sources
    return [source for source in sources if source in named]


def check(batch: dict[str, Command], tool: str) -> dict[str, Outcome]:
    """Checks sources that share a folder and their flags.

    Most of clang-tidy's time goes to the headers, so the sources are checked together. A finding
    counts against the source that it is in, and one in a header against all of them.
    """
    stamps = {source: find_stamp(source, command, tool) for source, command in batch.items()}
    outcomes = {s: (Result.UNCHANGED, "") for s, path in stamps.items() if path and path.exists()}
    pending = [source for source in batch if source not in outcomes]
    findings = run_tidy(pending, batch[pending[0]]) if pending else ""
    failed = blame(findings, pending)
    for source in pending:
        if source in failed:
            outcomes[source] = (Result.FAILED, findings if source == failed[-1] else "")
            continue
        outcomes[source] = (Result.CLEAN, "")
        # A file that was edited during the check has not been checked.
        stamp = stamps[source]
        if stamp and stamp == find_stamp(source, batch[source], tool):
            with contextlib.suppress(OSError):  # A read-only cache costs only time.
                STAMPS.mkdir(parents=True, exist_ok=True)
                stamp.touch()
    return outcomes


def read_commands(build: pathlib.Path) -> dict[str, Command]:
    """The command of each source. One that is compiled in a group has its group's flags."""
    commands = {}
    for command in json.loads((build / "compile_commands.json").read_text()):
        file = pathlib.Path(command["file"])
        grouped = file.parent.name == "Unity"
        names = re.findall(r'#include "(.*)"', file.read_text()) if grouped else [str(file)]
        for name in names:
            commands[os.path.realpath(name)] = {**command, "file": name}
    return commands


def make_batches(sources: list[str], build: pathlib.Path) -> list[dict[str, Command]]:
    commands = read_commands(build)
    batches: dict[tuple[str, ...], dict[str, Command]] = {}
    for source in sources:
        if source not in commands:
            sys.exit(f"No CMake target compiles {source}.")
        key = (os.path.dirname(source), *flags_of(commands[source]))
        batches.setdefault(key, {})[source] = commands[source]
    return sorted(batches.values(), key=len, reverse=True)


def describe_tool() -> str:
    """The version of clang-tidy, without its line on this machine's processor, and this script."""
    lines = output_of([TIDY, "--version"]).splitlines()
    return " ".join([*(line for line in lines if "Host CPU" not in line), digest(__file__)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=pathlib.Path, required=True, help="a CMake build folder")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("sources", nargs="+")
    options = parser.parse_args()

    batches = make_batches([os.path.realpath(s) for s in options.sources], options.build)
    tool = describe_tool()
    counts = dict.fromkeys(Result, 0)
    pool = concurrent.futures.ThreadPoolExecutor(options.jobs)
    try:
        for job in concurrent.futures.as_completed([pool.submit(check, b, tool) for b in batches]):
            for source, (result, text) in job.result().items():
                counts[result] += 1
                if result is not Result.UNCHANGED:
                    name = os.path.relpath(source, ROOT)
                    print(f"{name}: {result.value}\n{text}", end="", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)  # After Ctrl-C, start no more.
    print("clang-tidy:", ", ".join(f"{n} {result.value.lower()}" for result, n in counts.items()))
    return 1 if counts[Result.FAILED] else 0


if __name__ == "__main__":
    sys.exit(main())
