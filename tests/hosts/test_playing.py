"""Envelope and Smooth, played through the VST3 as a musician would."""

import numpy as np
import pytest
from conftest import RATE, assert_close, load_preset, noise, write

BARE_GATE = {"Action": "CV", "Attack": 0, "Sustain": 100, "Release": 0, "Soften": 0}


def edges(gate):
    return list(np.flatnonzero(np.diff(gate, prepend=0)))


def test_a_pedal_holds_a_repeated_key_on_its_own_channel_only(host):
    on, off, down, up = (0x90, 60, 99), (0x80, 60, 0), (0xB0, 64, 127), (0xB0, 64, 0)
    moves = [down, on, off, on, up, off, (0xB1, 64, 127), on, off]
    midi = [(512 * step, *move) for step, move in enumerate(moves)]
    output, _ = host(Trigger="MIDI", **BARE_GATE).play(np.zeros(5000), midi)
    assert edges(output[0]) == [512 * step for step in (1, 5, 7, 8)]


@pytest.mark.parametrize(
    ("retrigger", "peak", "end"), [("Retrigger", 1, 0.6), ("Legato", 0.6, 0.6), ("One Shot", 1, 0)]
)
def test_a_second_key_at_a_fifth_of_full_velocity(host, retrigger, peak, end):
    changes = {"Trigger": "MIDI", "Velocity": 50, "Soften": 0, "Retrigger": retrigger}
    midi = [(0, 0x90, 60, 25), (12_000, 0x90, 64, 25)]
    output, _ = host(**changes).play(np.ones(24_000), midi)
    assert_close(output[0, [12_239, -1]], np.array([peak, end]) * (0.5 + 0.5 * 25 / 127))


def test_the_gate_parameter_opens_it_and_sustain_glides(host):
    instance = host(Trigger="Gate", **BARE_GATE)
    moves = [(100, *instance.value("Gate", "On")), (1000, *instance.value("Sustain", 0))]
    output, _ = instance.play(np.zeros(9000), automation=moves)
    assert edges(output[0])[0] == 100 and output[0, -1] == 0
    assert np.abs(np.diff(output[0, 100:])).max() < 0.005


def test_a_low_note_opens_the_audio_trigger_once(host):
    note = np.r_[0.5 * np.sin(2 * np.pi * 25 * np.arange(RATE) / RATE), np.zeros(4000)]
    output, _ = host(Trigger="Audio", **BARE_GATE).play(note)
    assert len(edges(output[0])) == 2


def test_only_the_matched_sound_on_the_sidechain_ducks(host, tmp_path):
    kick, other = noise(1, 2400), noise(2, 2400)
    changes = {"Trigger": "Match", "Listen_To": "Sidechain", "Action": "Duck", "Soften": 0}
    instance, template = host(sidechain_channels=2), write(tmp_path / "kick.wav", kick)
    load_preset(instance, tmp_path, "--template", template, Mode="Envelope", **changes)
    sidechain = np.r_[np.zeros(3000), other, np.zeros(14_600), kick, np.zeros(25_600)]
    output, _ = instance.play(np.ones(RATE), sidechain=sidechain)
    late = output[0, np.flatnonzero(output[0])[0] :]
    assert np.flatnonzero(late < 1)[0] == 20_000 and late.min() == 0 and late[-1] == 1


def test_value_is_slewed_and_lands_exactly(host):
    output, _ = host(Mode="Smooth", Source="Value", Value=0.5, Rise="1 s", Length=0.01).play(
        np.zeros(RATE)
    )
    assert_close(output[0], np.minimum(np.arange(1, RATE + 1) / RATE, 0.5))
    assert output[0, -1] == 0.5


def test_sync_takes_the_length_from_the_tempo(host):
    instance = host(Mode="Smooth", Sync="1/16")
    instance.plugin.set_transport(bpm=150)
    output, _ = instance.play(np.ones(6000))
    assert_close(output[0], np.minimum(np.arange(1, 6001) / 4800, 1))
