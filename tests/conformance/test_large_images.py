"""A file near the limit on pixels, whose floats take more than 2 GiB."""

import struct

from support.command import info


def test_a_large_radiance_file_opens(tmp_path):
    width, height = 127 * 192, 8192
    runs = b"".join(bytes([128 + 127, value]) * (width // 127) for value in (128, 64, 32, 129))
    path = tmp_path / "large.hdr"
    path.write_bytes(
        f"#?RADIANCE\n\n-Y {height} +X {width}\n".encode()
        + (struct.pack(">2BH", 2, 2, width) + runs) * height
    )
    assert [channel["mean"] for channel in info(path)["channels"]] == [1, 0.5, 0.25]
