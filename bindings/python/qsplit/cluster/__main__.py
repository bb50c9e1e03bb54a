"""`python -m qsplit.cluster`: decides a file on a Dask cluster, and prints what `qsplit` would."""

import argparse
import contextlib
import math
import os
import shutil
import signal
import sys
import time
import warnings
from pathlib import Path

from distributed import Client

from .. import Answer, Error, InputWarning, Qbf, Stopped, _files, read
from .._evidence import FORMATS
from . import _clusters, solve
from ._output import lines

STATUS = {True: 10, False: 20, None: 0}


def count(text: str) -> int:
    if (number := int(text)) < 1:
        raise ValueError
    return number


def seconds(text: str) -> float:
    if not (number := float(text)) >= 0:
        raise ValueError
    return number


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m qsplit.cluster", description="Decide FILE on a Dask cluster."
    )
    parser.add_argument("file", metavar="FILE", help="the formula, in any format")
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--scheduler", metavar="ADDRESS", help="use the cluster at this address")
    where.add_argument("--local", metavar="N", type=count, help="start N workers on this machine")
    where.add_argument("--slurm", metavar="N", type=count, help="have Slurm start N workers")
    add = parser.add_argument
    add("--folder", metavar="DIR", help="keep the results here, and go on from those that it has")
    add("--witness", "--qdo", action="store_true", help="also print the winning first move")
    add("--certificate", metavar="FILE", type=Path, help="write the winner's whole strategy")
    add("--timeout", metavar="SECONDS", type=seconds, help="answer unknown after this long")
    add("--memory", metavar="MB", type=count, help="for each worker of --local or --slurm")
    add("--seed", metavar="N", type=int, default=0, help="seed all random choices")
    args = parser.parse_args()
    if args.scheduler and args.memory:
        parser.error("the workers of --scheduler have their own --memory-limit")
    if args.slurm and not shutil.which("sbatch"):
        parser.error("--slurm needs Slurm's sbatch on the PATH")
    # A mistyped path should not come to light after hours of solving.
    if target := args.certificate:
        if target.is_dir() or not os.access(target.parent, os.W_OK):
            parser.error(f"cannot write {target}")
        if target.resolve() == Path(args.file).resolve():
            parser.error(f"{target} is the input itself")
    return args


def decide(
    qbf: Qbf, args: argparse.Namespace, deadline: float, stack: contextlib.ExitStack
) -> Answer:
    if args.scheduler:
        client = stack.enter_context(Client(args.scheduler))
    else:
        start = _clusters.local if args.local else _clusters.slurm
        cluster = stack.enter_context(start(args.local or args.slurm, args.memory))
        client = stack.enter_context(Client(cluster))
    return solve(
        qbf,
        client,
        folder=args.folder,
        witness=args.witness,
        certificate=args.certificate is not None,
        timeout=max(0, deadline - time.monotonic()),
        seed=args.seed,
        progress=sys.stderr.isatty(),
    )


def run(args: argparse.Namespace) -> int:
    deadline = time.monotonic() + (math.inf if args.timeout is None else args.timeout)
    qbf = read(sys.stdin.buffer if args.file == "-" else args.file)
    # The answer is printed before the cluster is taken down, which takes a while.
    with contextlib.ExitStack() as stack:
        try:
            answer = decide(qbf, args, deadline, stack)
        except KeyboardInterrupt:
            answer = Answer(None, "interrupted")
        if answer.certificate is not None:
            format = FORMATS.get(_files.suffix(args.certificate), "aag")
            answer.certificate.to_file(args.certificate, format)
        if answer.reason:
            print(f"stopped: {answer.reason}", file=sys.stderr)
        print(*lines(qbf, answer, args.witness), sep="\n", flush=True)
    return STATUS[answer.value]


def main() -> int:
    args = arguments()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    warnings.simplefilter("always", InputWarning)
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        return run(args)
    except (KeyboardInterrupt, Stopped):
        return STATUS[None]
    except (Error, OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(main())
