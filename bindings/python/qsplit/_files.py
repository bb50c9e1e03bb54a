"""Files in and out."""

import os
import secrets
from pathlib import Path
from typing import IO, TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]
Readable: TypeAlias = FilePath | IO[str] | IO[bytes]
Source: TypeAlias = str | tuple[str, bytes]


def of_content(content: str | bytes, name: str = "<input>") -> Source:
    if isinstance(content, str):
        # The reader can then say where the lone surrogate is.
        return name, content.encode(errors="surrogatepass")
    if isinstance(content, bytes | bytearray | memoryview):
        return name, bytes(content)
    raise TypeError(f"expected str or bytes, not {type(content).__name__}")


def of_file(file: Readable) -> Source:
    if hasattr(file, "read"):
        return of_content(file.read())
    path = os.fsdecode(file)
    # For Python's own FileNotFoundError and its like. A pipe can be opened only once.
    if not Path(path).is_fifo():
        open(path, "rb").close()
    return path


def content_of(file: Readable) -> tuple[str, bytes]:
    """What messages call it, and its bytes."""
    source = of_file(file)
    if isinstance(source, str):
        return os.fsencode(source).decode(errors="replace"), Path(source).read_bytes()
    return source


def suffix(path: FilePath) -> str:
    return Path(path).suffix.lower().removeprefix(".")


def write(path: FilePath, content: bytes) -> None:
    """Writes a file whole or not at all."""
    if Path(path).exists() and not Path(path).is_file():
        Path(path).write_bytes(content)
        return
    target = Path(path).resolve()
    draft = target.with_name(f".qsplit-{secrets.token_hex(8)}")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)
