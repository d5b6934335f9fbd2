"""Match with a whole kit, through the VST3. The answers are where the sounds were put."""

import numpy as np
import pytest
import soundfile
from conftest import RATE, load_preset, noise, write

LATENCY = 4800
FILE_RATE = 44_100
# A pitch that rings on, under a burst of partials up to a top frequency.
KICK, SNARE, COWBELL, TOM = (55, 0.15, 2000), (190, 0.04, 9000), (540, 0.15, 5000), (95, 0.1, 3000)
KEYS = {KICK: 36, SNARE: 38, COWBELL: 42, TOM: 45}


def drum(kind, rate=RATE):
    """The same sound at any rate. It starts on its first frame."""
    hz, ring_seconds, top_hz = kind
    time = np.arange(rate) / rate
    partials = np.outer(time, top_hz * (0.55 + noise(hz, 60)))
    burst = np.cos(2 * np.pi * partials + 6 * noise(hz + 1, 60)).sum(1) * np.exp(-time / 0.02)
    sound = np.cos(2 * np.pi * hz * time) * np.exp(-time / ring_seconds) + 0.05 * burst
    return sound * (1 - time)


@pytest.fixture
def kit(host, tmp_path):
    """Its templates come from stereo files at another rate, with leading silence."""
    arguments = []
    for kind in KEYS:
        path, sound = tmp_path / f"{kind[0]}.wav", np.r_[np.zeros(4410), drum(kind, FILE_RATE)]
        soundfile.write(path, np.c_[sound, sound], FILE_RATE, subtype="FLOAT")
        arguments += ["--template", path]
    instance = host()
    load_preset(instance, tmp_path, *arguments)
    return instance


def check(kit, strokes, background=0):
    """Each stroke of a frame, a drum and a peak level gives one whole note, and nothing else does."""
    signal = np.zeros(3 * RATE) + background
    for start, kind, level in strokes:
        signal[start : start + RATE] += level * drum(kind) / np.abs(drum(kind)).max()
    _, sent = kit.play(signal)
    ons = sorted((frame - LATENCY, key, speed) for frame, kind, key, speed in sent if kind == 0x90)
    offs = sorted((frame - LATENCY - 1440, key) for frame, kind, key, _ in sent if kind == 0x80)
    assert [on[:2] for on in ons] == offs == [(start, KEYS[kind]) for start, kind, _ in strokes]
    for (*_, velocity), (*_, level) in zip(ons, strokes, strict=True):
        assert abs(velocity - 127 * level**0.5) < 4


def test_each_drum_fires_only_its_own_note_also_two_at_once(kit):
    alone = [(1001 + 15_000 * step, kind, 0.5 - 0.1 * step) for step, kind in enumerate(KEYS)]
    check(kit, [*alone, (70_007, KICK, 0.4), (70_007, SNARE, 0.3)])


@pytest.mark.parametrize("kind", [KICK, COWBELL])
def test_a_roll_keeps_every_stroke_and_its_ringing_adds_none(kit, kind):
    check(kit, [(500 + 2880 * step, kind, (0.4, 0.2, 0.3)[step % 3]) for step in range(12)])


def hum():
    time = np.arange(3 * RATE) / RATE
    harmonics = sum(np.sin(2 * np.pi * 50 * k * time) / k for k in range(1, 6))
    return 0.1 * harmonics * np.minimum(10 * time, 1)


def test_hum_gives_no_note(kit):
    check(kit, [], hum())


def test_a_snare_over_hum_fires_only_its_own_note(kit):
    """The snare has the kick's click, and the hum has its pitch."""
    check(kit, [(60_000, SNARE, 0.1)], hum())


def test_a_ring_is_timed_under_a_louder_voice(host, tmp_path):
    time = np.arange(12 * RATE) / RATE
    ring = 0.05 * (np.cos(2 * np.pi * 440 * time) + np.cos(2 * np.pi * 480 * time))[:RATE]
    # Syllables of a gliding sawtooth.
    phase = np.cumsum(130 + 25 * np.sin(3.7 * time)) / RATE % 1
    signal = (phase - 0.5) * np.maximum(np.sin(23 * time) + 0.6, 0)
    starts = 20_000 + 110_001 * np.arange(4)
    for start in starts:
        signal[start : start + RATE] += ring
    instance, template = host(), write(tmp_path / "ring.wav", ring)
    load_preset(instance, tmp_path, "--template", template, "--set", "Template Length=1 s")
    found = [frame - 2 * RATE for frame, kind, *_ in instance.play(signal)[1] if kind == 0x90]
    assert found == pytest.approx(starts, abs=RATE / 1000)
