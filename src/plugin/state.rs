//! The saved state. It is taken whole or refused whole.
//!
//! The framework calls [`vet`], sets the parameters and calls [`restore`], in that order on one
//! thread. Only `vet` can stop the parameters, and only `restore` knows the instance, so the verdict
//! waits for it in a thread-local. Hosts load state off the audio thread. The framework's way for
//! an editor to load state runs on it, so the editor must not use that.

use super::params::Shared;
use crate::files::{HostValue, STATE_FIELD, check_state, state_field};
use crate::kernel::Clips;
use crate::settings::Param;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::PluginState;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::PoisonError;

thread_local! {
    /// The decoded audio of the state being loaded, or why it is refused.
    static VERDICT: Cell<Option<Result<Clips, String>>> = const { Cell::new(None) };
}

/// The fields that go beside the parameters.
pub(super) fn save(shared: &Shared) -> BTreeMap<String, String> {
    [(STATE_FIELD.into(), state_field(&shared.library.clips()))].into()
}

/// Completes a sound state with defaults, and empties any other so that it changes nothing.
pub(super) fn vet(state: &mut PluginState) {
    let params = state.params.iter().map(|(id, value)| (id, from_framework(value)));
    let verdict = check_state(params, &state.fields);
    match &verdict {
        Ok(preset) => {
            for &param in Param::ALL {
                let value = to_framework(HostValue::new(param, preset.settings.get(param)));
                state.params.entry(param.id().into()).or_insert(value);
            }
        }
        Err(_) => {
            state.params.clear();
            state.fields.clear();
        }
    }
    VERDICT.set(Some(verdict.map(|preset| preset.clips)));
}

/// Acts on what [`vet`] found.
pub(super) fn restore(shared: &Shared, fields: &BTreeMap<String, String>) {
    let unvetted = || check_state([], fields).map(|preset| preset.clips);
    let refusal = match VERDICT.take().unwrap_or_else(unvetted) {
        Ok(restored) => {
            shared.library.set_learning(None);
            shared.library.edit(|clips| *clips = restored);
            None
        }
        Err(reason) => Some(format!("The saved state was not loaded: {reason}")),
    };
    *shared.refusal.lock().unwrap_or_else(PoisonError::into_inner) = refusal;
}

fn from_framework(value: &ParamValue) -> HostValue {
    match value {
        &ParamValue::F32(plain) => HostValue::F32(plain),
        &ParamValue::I32(whole) => HostValue::I32(whole),
        &ParamValue::Bool(on) => HostValue::Bool(on),
        ParamValue::String(text) => HostValue::String(text.clone()),
    }
}

fn to_framework(value: HostValue) -> ParamValue {
    match value {
        HostValue::F32(plain) => ParamValue::F32(plain),
        HostValue::I32(whole) => ParamValue::I32(whole),
        HostValue::Bool(on) => ParamValue::Bool(on),
        HostValue::String(text) => ParamValue::String(text),
    }
}
