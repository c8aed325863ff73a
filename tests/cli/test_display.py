"""--display, against a stand-in for tev that listens on the loopback interface."""

import signal
import socket
import struct
import subprocess

import numpy as np
import pytest

from support.command import command_line, failure, render, run
from support.images import read_pfm
from support.samples import nff_sample

CREATE_IMAGE, UPDATE_IMAGE = 4, 6


@pytest.fixture
def port():
    """Bound, so that no other program has it, but not yet listening."""
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        bound.settimeout(60)
        yield bound


def address(port):
    return f"127.0.0.1:{port.getsockname()[1]}"


def start(folder, port, *flags):
    scene = nff_sample(folder).path
    words = command_line("render", scene, "-o", folder / "a.pfm", "--display", address(port), "-j", 1, *flags)
    return subprocess.Popen(words, stderr=subprocess.PIPE, text=True)


def packets(port):
    """The type and the body of each packet of the next connection."""
    connection, _ = port.accept()
    connection.settimeout(60)
    with connection, connection.makefile("rb") as stream:
        while head := stream.read(6):
            size, kind, _ = struct.unpack("<IB?", head)
            yield kind, stream.read(size - 6)


def create(body):
    name, body = body.split(b"\0", 1)
    width, height, count = struct.unpack_from("<3i", body)
    channels = body[12:].split(b"\0")[:-1]
    assert len(channels) == count
    return name, {channel: np.full((height, width), np.nan) for channel in channels}


def update(name, planes, body):
    assert body.startswith(name + b"\0")
    (count,) = struct.unpack_from("<i", body, len(name) + 1)
    *channels, body = body[len(name) + 5 :].split(b"\0", count)
    x, y, width, height, *layout = struct.unpack_from(f"<4i{2 * count}q", body)
    values = np.frombuffer(body, "<f4", offset=16 + 16 * count)
    for channel, offset, stride in zip(channels, layout[:count], layout[count:], strict=True):
        planes[channel][y : y + height, x : x + width] = values[offset::stride].reshape(height, width)


def test_the_viewer_ends_with_the_finished_picture(tmp_path, port):
    port.listen()
    with start(tmp_path, port, "--spp", 1, "-r", "400x200") as process:
        (first_kind, first_body), *updates = packets(port)
    assert process.returncode == 0
    assert first_kind == CREATE_IMAGE
    name, planes = create(first_body)
    for kind, body in updates:
        assert kind == UPDATE_IMAGE
        update(name, planes, body)
    assert np.array_equal(np.dstack([planes[b"R"], planes[b"G"], planes[b"B"]]), read_pfm(tmp_path / "a.pfm"))


def test_a_crop_appears_at_its_place(tmp_path, port):
    port.listen()
    with start(tmp_path, port, "--spp", 1, "-r", "12x8", "--crop", "3,2,5,4"):
        (_, first_body), *updates = packets(port)
    name, planes = create(first_body)
    for _, body in updates:
        update(name, planes, body)
    expected = np.pad(read_pfm(tmp_path / "a.pfm")[..., 0], ((2, 2), (3, 4)), constant_values=np.nan)
    np.testing.assert_array_equal(planes[b"R"], expected)


def test_a_viewer_that_comes_late_and_is_lost_gets_the_picture_again(tmp_path, port):
    with start(tmp_path, port, "--time-limit", 100) as process:
        assert any(address(port) in line for line in process.stderr)
        port.listen()
        for _ in range(2):
            connection = packets(port)
            assert [next(connection)[0], next(connection)[0]] == [CREATE_IMAGE, UPDATE_IMAGE]
            connection.close()
        assert process.poll() is None
        process.send_signal(signal.SIGINT)
        process.communicate()
    assert process.returncode == 128 + signal.SIGINT
    assert read_pfm(tmp_path / "a.pfm").any()


def test_without_a_viewer_the_picture_is_the_same(tmp_path, port):
    scene = nff_sample(tmp_path).path
    image, stats = render(scene, "--display", address(port))
    assert address(port) in stats["stderr"]
    assert np.array_equal(image, render(scene).image)


def test_a_viewer_that_does_not_read_cannot_hold_up_the_render(tmp_path, port):
    port.listen()
    flags = "--spp", 1, "--max-depth", 0, "-r", "1024x1024", "--display", address(port)
    run("render", nff_sample(tmp_path).path, "-o", tmp_path / "a.pfm", *flags, timeout=60)


@pytest.mark.parametrize("text", ["127.0.0.1", "127.0.0.1:", "127.0.0.1:99999", "127.0.0.1:tev", ":14158"])
def test_a_malformed_address_is_wrong_usage(tmp_path, text):
    assert "HOST:PORT" in failure("render", nff_sample(tmp_path).path, "--display", text, status=2)
