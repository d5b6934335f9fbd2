"""An Ardour 7 project with audio on a track: saved, reopened and exported."""

import os
import shutil
import subprocess
import time
import warnings
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile
from conftest import RATE, assert_close, convelope, noise, write

LIBRARIES = Path("/usr/lib/ardour7")
FRAMES = 4 * RATE
# Ardour's unit of audio time.
TICKS = FRAMES * 282_240_000 // RATE

pytestmark = pytest.mark.skipif(
    not shutil.which("ardour7-lua") and not os.environ.get("CI"), reason="needs Debian's ardour"
)


class Project:
    """Keeps Ardour in a home folder of its own."""

    def __init__(self, home):
        self.home, self.folder = home, home / "song"
        self.file = self.folder / "song.ardour"
        bundle = shutil.copytree(os.environ["CONVELOPE_VST3"], home / ".vst3/Convelope.vst3")
        # Ardour trusts a scan only if it is at least a second newer than the bundle.
        time.sleep(1.1)
        self.run(LIBRARIES / "ardour-vst3-scanner", "-f", bundle)

    def run(self, *command):
        environment = {"HOME": self.home, "PATH": os.environ["PATH"], "LD_LIBRARY_PATH": LIBRARIES}
        subprocess.run(command, check=True, env=environment, timeout=30, stdin=subprocess.DEVNULL)

    def script(self, *arguments):
        self.run("ardour7-lua", Path(__file__).with_name("ardour.lua"), self.folder, *arguments)

    def create(self, signal, *options, swept=(), **changes):
        preset = self.home / ".vst3/presets/Convelope/Convelope/song.vstpreset"
        preset.parent.mkdir(parents=True)
        convelope("preset", "-o", preset, *options, **changes)
        self.script("create", *swept)
        preset.unlink()
        self.add_audio(signal)

    def add_audio(self, signal):
        """Ardour imports audio only from its window, so this writes the region itself."""
        tree = ElementTree.parse(self.file)
        region = {"id": "9010", "name": "audio", "type": "audio", "channels": "2", "opaque": "1"}
        region |= {"start": "a0", "length": f"a{TICKS}@a0"}
        for channel, samples in enumerate(signal):
            path = write(self.folder / f"interchange/song/audiofiles/{channel}.wav", samples)
            source = {"name": path.name, "type": "audio", "id": f"900{channel}", "channel": "0"}
            ElementTree.SubElement(tree.find("Sources"), "Source", source, flags="", origin="")
            region |= {f"{kind}source-{channel}": source["id"] for kind in ("", "master-")}
        ElementTree.SubElement(tree.find("Playlists/Playlist"), "Region", region)
        span = {"id": "9020", "name": "session", "start": "a0", "end": f"a{TICKS}"}
        ElementTree.SubElement(tree.find("Locations"), "Location", span, flags="IsSessionRange")
        tree.write(self.file)

    def export(self):
        path = self.home / "export.wav"
        # On a busy machine Ardour 7.3's exporter now and then hangs, or crashes as it cleans up,
        # even with no plugin in the project. A wrong result is never tried again.
        for tries_left in reversed(range(5)):
            path.unlink(missing_ok=True)
            try:
                self.run("ardour7-export", "-b", "float", "-o", path, self.folder, "song")
                return soundfile.read(path)[0].T
            except subprocess.SubprocessError as error:
                if not tries_left:
                    raise
                warnings.warn(f"exporting again, after: {error}", stacklevel=1)


@pytest.fixture
def signal():
    """Silent at both ends, where Ardour fades a region and its pre-roll has moved the gate."""
    return np.pad(noise(1, 2, FRAMES - 2 * 7200), ((0, 0), (7200, 7200)))


@pytest.mark.parametrize(
    "changes",
    [
        {"Mode": "Convolve", "Mix": 60, "Pre-delay": 12},
        {"Mode": "Envelope", "Rate": "1/16", "Soften": 20},
        {"Mode": "Smooth", "Length": 33, "Centered": "On", "Mix": 50},
    ],
    ids=["convolve", "tempo-gate", "latency"],
)
def test_the_export_equals_render(tmp_path, signal, changes):
    response = write(tmp_path / "room.wav", noise(2, 2, RATE) * np.geomspace(1, 1e-3, RATE))
    source, rendered = write(tmp_path / "in.wav", signal), tmp_path / "out.wav"
    convelope("render", source, "-o", rendered, "--ir", response, **changes)

    project = Project(tmp_path)
    project.create(signal, "--ir", response, **changes)
    response.unlink()
    project.script("resave")
    assert 'unique-id="436F6E76656C6F7065436F6E766F6C76"' in project.file.read_text()
    assert_close(project.export()[:, :FRAMES], soundfile.read(rendered)[0].T[:, :FRAMES])


def test_an_export_with_kernel_automation_is_the_same_every_time(tmp_path, signal):
    project = Project(tmp_path)
    project.create(signal, swept=["Length"], Mode="Smooth")
    first = project.export()
    assert np.array_equal(first, project.export())
    # The average of n samples of noise is √n times quieter, and Length grows about fivefold.
    assert first[:, RATE // 4 : RATE // 2].std() > 1.5 * first[:, 3 * RATE : -RATE // 4].std()
