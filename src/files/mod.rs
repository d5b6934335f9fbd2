//! Audio, MIDI and preset files.
