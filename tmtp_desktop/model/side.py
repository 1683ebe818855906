"""The two sides of the table."""

from enum import IntEnum


class Side(IntEnum):
    """Sources or destinations. The value is the side's axis in a table."""

    SOURCES = 0
    DESTINATIONS = 1

    @property
    def other(self) -> "Side":
        return Side(1 - self)

    @property
    def noun(self) -> str:
        return ("source", "destination")[self]

    @property
    def plural(self) -> str:
        return f"{self.noun}s"

    @property
    def amount_noun(self) -> str:
        return ("supply", "demand")[self]

    @property
    def letter(self) -> str:
        """For origins and destinations, as the paper names them."""
        return "OD"[self]

    def default_name(self, index: int) -> str:
        return f"{self.letter}{index + 1}"
