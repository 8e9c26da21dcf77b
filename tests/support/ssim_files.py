"""SSIM chapter 7 files, written field by field."""

from datetime import date
from typing import NamedTuple


class Leg(NamedTuple):
    origin: str
    departure: str  # hhmm and its offset, as in 0710+0100
    destination: str
    arrival: str
    number: int = 101
    first: date | None = date(2030, 3, 5)
    last: date | None = date(2030, 3, 5)
    weekdays: str = "1234567"
    variations: str = "  "
    airline: str = "ZZ"
    leg: int = 1
    every_weeks: str = " "
    aircraft: str = "320"
    disclosure: str = " "
    operated_as: str | None = None
    owner: str = ""
    duplicates: str | None = None

    @property
    def records(self):
        key = f" {self.airline:3}{self.number:4}01{self.leg:02}J"
        period = "".join(f"{day:%d%b%y}".upper() if day else "00XXX00" for day in (self.first, self.last))
        leaves, lands = (
            f"{self.origin}{self.departure[:4]}{self.departure}",
            f"{self.destination}{self.arrival[:4]}{self.arrival}",
        )
        leg = f"3{key}{period}{self.weekdays}{self.every_weeks}{leaves}  {lands}  {self.aircraft}"
        yield f"{leg:128}{self.owner:20}{self.disclosure:44}{self.variations}"
        for element, data in (("010", self.duplicates), ("050", self.operated_as)):
            if data:
                yield f"{f'4{key}':28}AB{element}{self.origin}{self.destination}{data}"


def ssim(legs, time_mode="L", validity="01JAN3031DEC30"):
    records = [
        "1AIRLINE STANDARD SCHEDULE DATA SET",
        f"2{time_mode}ZZ  0008S30 {validity}01JAN30",
        *(record for leg in legs for record in leg.records),
        f"{'5 ZZ':193}E",
    ]
    numbered = [f"{record:194}{number % 10**6:06}" for number, record in enumerate(records, 1)]
    return "\n".join([numbered[0], *["0" * 200] * 4, *numbered[1:], "0" * 200, ""])
