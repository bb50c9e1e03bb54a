"""A certificate that was read from a file."""

import zlib

from . import _files, _native, _pickles
from ._call import unlimited
from ._evidence import Certificate
from ._names import NUMBERS, TEXT, Assignment, Name, Witness, is_number, values_by_text


class CertificateFile(Certificate):
    """The functions of an AIGER file, which does not keep the turns of the game.

    Its names are ints if all of them are numbers.
    """

    def __init__(self, name: str, content: bytes, call: _native.Call) -> None:
        self._file = _native.CertificateFile(name, content, call)
        self._name, self._content = name, content
        self._inputs, self._outputs = self._file.inputs(), self._file.outputs()
        self._known = {*self._inputs, *self._outputs}
        self._moves = None
        self._naming = NUMBERS if all(map(is_number, self._known)) else TEXT

    @property
    def winner(self) -> str:
        """Whose strategy it claims to be. Raises ValueError if the file has no output `result`."""
        if (winner := self._file.winner()) is None:
            raise ValueError("the file does not say whose strategy it is: Qbf.check finds that out")
        return winner

    @property
    def prefix(self) -> list[tuple[str, list[Name]]]:
        """All the loser's variables, and then all the winner's. The real turns are not known."""
        loser = "forall" if self.winner == "exists" else "exists"
        turns = [(loser, self._inputs), (self.winner, self._outputs)]
        return [(player, list(map(self._naming, names))) for player, names in turns if names]

    def play(self, moves: Assignment | None = None) -> Witness:
        """The winner's moves against the loser's `moves`, keyed by names or variables.

        The game may be unfinished: the reply has each variable whose function reads only `moves`.
        Values for the winner's own variables are passed over.
        """
        values = values_by_text({} if moves is None else moves)
        for unknown in values.keys() - self._known:
            raise ValueError(f"the certificate has no variable {unknown!r}")
        return self._naming.keyed(self._file.play(values))

    def __repr__(self) -> str:
        whose = f" for {winner}" if (winner := self._file.winner()) else ""
        return f"<Certificate{whose}: inputs {len(self._inputs)}, functions {len(self._outputs)}>"

    def __reduce__(self) -> _pickles.Reduced:
        data = [self._name, zlib.crc32(self._content)]
        return _pickles.reduced("certificate file", data, self._content)

    def _written(self, format: str) -> bytes:
        return self._file.write(format, unlimited())

    def _source(self) -> _files.Source:
        # As it was read: written anew, a file without symbols would get numbers for names.
        return self._name, self._content


@_pickles.loads("certificate file")
def load_certificate_file(data: tuple[str, int], content: bytes) -> CertificateFile:
    name, checksum = data
    _pickles.require(zlib.crc32(content) == checksum, "its checksum is wrong")
    return CertificateFile(name, content, unlimited())
