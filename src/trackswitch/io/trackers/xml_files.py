"""Going through XML safely: as a stream, with no entities, and within limits."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from trackswitch.io.content import CHUNK_BYTES, Content
from trackswitch.io.limits import MAX_TAG_BYTES, check_nesting
from trackswitch.io.points.numbers import shown
from trackswitch.support.errors import InputError


class Element(NamedTuple):
    """An opening tag."""

    tag: str
    parent: str
    attributes: Mapping[str, str]
    line: int

    def text(self, name: str) -> str:
        """Return an attribute that has to be there."""
        if name not in self.attributes:
            raise InputError(
                f"line {self.line}: <{self.tag}> has no {name}. Save the file again in the tracker."
            )
        return self.attributes[name]

    def number(self, name: str, default: float | None = None) -> float:
        """Return an attribute as a number. Without a default, it has to be there."""
        if default is not None and not self.attributes.get(name):
            return default
        text = self.text(name)
        try:
            return float(text.replace(",", "."))
        except ValueError:
            raise InputError(
                f"line {self.line}: {name} of <{self.tag}> is {shown(text)}, which is not a "
                "number. Correct it, or save the file again in the tracker."
            ) from None


class _Collector:
    """Takes the parser's events, keeping only the opening tags since they were last taken."""

    def __init__(self) -> None:
        self.parser = DefusedXMLParser(target=self)
        self.open_tags = [""]
        self.found: list[Element] = []
        self.has_advanced = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, line = tag.rpartition("}")[2], self.parser.parser.CurrentLineNumber
        self.found.append(Element(tag, self.open_tags[-1], attributes, line))
        check_nesting(len(self.open_tags))
        self.open_tags.append(tag)
        self.has_advanced = True

    def end(self, tag: str) -> None:
        self.open_tags.pop()

    def data(self, text: str) -> None:
        self.has_advanced = True


def elements(content: Content) -> Iterator[Element]:
    """Yield every opening tag, in order. The text is decoded first, whatever it declares."""
    collector, stalled = _Collector(), 0
    try:
        with content.text() as stream:
            chunk = stream.read(CHUNK_BYTES).lstrip()
            while chunk:
                collector.parser.feed(chunk)
                stalled = 0 if collector.has_advanced else stalled + len(chunk)
                if stalled > MAX_TAG_BYTES:
                    raise InputError(
                        f"an XML tag is longer than the limit of {MAX_TAG_BYTES // 2**20} MiB. "
                        "Save the file again in the tracker."
                    )
                yield from collector.found
                collector.found, collector.has_advanced = [], False
                chunk = stream.read(CHUNK_BYTES)
        collector.parser.close()
    except DefusedXmlException:
        raise InputError(
            "it declares XML entities, which no tracker writes and which are never expanded. "
            "Save the file again in the tracker."
        ) from None
    except ParseError as error:
        raise InputError(
            f"the XML is broken or cut short ({error}). Copy or save the file again."
        ) from None
    yield from collector.found
