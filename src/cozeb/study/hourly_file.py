"""How a study names a file with a year of hourly values."""

from typing import Literal

from pydantic import Field

from cozeb.fields.section import File, Positive, Section

DateOrder = Literal["day_first", "month_first"]


class HourlyFile(Section):
    file: File = Field(description="CSV or xlsx")
    column: str | int | None = Field(None, description="Its name or number, where there are many")
    date_order: DateOrder | None = Field(None, description="Where dates such as 01/02 are unclear")


class ScaledFile(HourlyFile):
    scale: Positive = Field(1, description="Multiplies the values: 0.001 for per MWh or for grams")


class PriceFile(ScaledFile):
    multiplier: Positive = Field(1, description="On each hour's price, such as 1.19 for a tax")
    adder: float = Field(
        0, ge=-1e9, le=1e9, description="Per kWh, added after `scale` and `multiplier`"
    )
