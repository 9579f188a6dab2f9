"""Writes the built-in zone table from a compiled tz database. Usage: zone_table.py [FOLDER]"""

import io
import struct
import sys
import textwrap
from collections import defaultdict
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

HEADER = Path(__file__).parents[1] / "include/loadcast/io/detail/zones/table.hpp"
FIRST_YEAR = 2000  # Meter histories seldom go further back.
START = int(datetime(FIRST_YEAR, 1, 1, tzinfo=UTC).timestamp())
WEEK = 7 * 86400  # No rule has a shorter season.
TEMPLATE = """#pragma once

#include <array>
#include <loadcast/core/config.hpp>
#include <string_view>

// Written by cmake/zone_table.py from IANA's tz database, which is in the public domain: do not edit.
namespace loadcast::inline LOADCAST_ABI::io::detail {{

inline constexpr std::string_view zone_table_release = "{release}";
inline constexpr int zone_table_first_year = {year};

/// An entry has the names, a semicolon and the TZ rule. Where that has not held since the first year, there follow the
/// offset at that year's start and, for each transition, the time since the last and the new offset, all in minutes.
// NOLINTBEGIN(bugprone-suspicious-missing-comma)
// clang-format off
inline constexpr std::array<const char*, {count}> zone_table{{
{entries}
}};
// clang-format on
// NOLINTEND(bugprone-suspicious-missing-comma)

}}  // namespace loadcast::inline LOADCAST_ABI::io::detail
"""


def listed_times(file: bytes) -> tuple[int, ...]:
    """The transitions in the second block of a TZif file (RFC 8536)."""
    universal, standard, leaps, times, types, letters = struct.unpack_from(">6I", file, 20)
    second = 44 + universal + standard + 8 * leaps + 5 * times + 6 * types + letters
    (count,) = struct.unpack_from(">I", file, second + 32)
    return struct.unpack_from(f">{count}q", file, second + 44)


def rule_alone(rule: str) -> ZoneInfo:
    block = b"TZif3" + bytes(15) + struct.pack(">6I", 0, 0, 0, 0, 1, 1) + bytes(7)
    return ZoneInfo.from_file(io.BytesIO(2 * block + f"\n{rule}\n".encode()))


def minutes(seconds: float) -> int:
    if seconds % 60:
        raise ValueError(f"the table cannot hold {seconds} seconds")
    return int(seconds // 60)


def offset(zone: ZoneInfo, time: int) -> int:
    clock = datetime.fromtimestamp(time, zone).replace(tzinfo=UTC)
    return minutes(clock.timestamp() - time)


def describe(file: bytes) -> str:
    rule = file.split(b"\n")[-2].decode()
    zone, ruled = ZoneInfo.from_file(io.BytesIO(file)), rule_alone(rule)
    times = [START, *(time for time in listed_times(file) if time > START)]
    while len(times) > 1 and all(
        offset(zone, time) == offset(ruled, time) for time in (*range(times[-2], times[-1], WEEK), times[-1] - 1)
    ):
        times.pop()
    if len(times) == 1:
        return rule
    numbers, last = [offset(zone, START)], START
    for time in times[1:]:
        if offset(zone, time) != numbers[-1] or time == times[-1]:
            numbers += [minutes(time - last), offset(zone, time)]
            last = time
    return " ".join([rule, *map(str, numbers)])


def literal(entry: str) -> str:
    lines = textwrap.wrap(entry, 114, drop_whitespace=False, break_on_hyphens=False)
    return "  " + "\n   ".join(f'"{line}"' for line in lines) + ","


def main() -> None:
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "/usr/share/zoneinfo")
    source = [line.split() for line in (folder / "tzdata.zi").read_text().splitlines()]
    names = defaultdict(list)
    for name in sorted(words[1 if words[0] == "Z" else 2] for words in source if words[0] in ("Z", "L")):
        names[describe((folder / name).read_bytes())].append(name)
    entries = "\n".join(literal(" ".join(group) + ";" + zone) for zone, group in names.items())
    HEADER.write_text(TEMPLATE.format(release=source[0][2], year=FIRST_YEAR, count=len(names), entries=entries))


if __name__ == "__main__":
    main()
