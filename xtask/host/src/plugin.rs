//! One instance, as the host's main thread sees it.

use crate::stream::Stream;
use anyhow::{Context, Result};
use clack_extensions::latency::{HostLatency, HostLatencyImpl, PluginLatency};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use std::ffi::CString;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(crate) struct Host;

#[derive(Default)]
pub(crate) struct Requests {
    restarts: AtomicUsize,
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restarts.fetch_add(1, Relaxed);
    }
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

pub(crate) struct MainThread;

impl MainThreadHandler<'_> for MainThread {}

impl HostLatencyImpl for MainThread {
    fn changed(&self) {}
}

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder.register::<HostLatency>();
    }
}

/// A parameter as the plugin declares it. Values run from 0 to `max_value`.
#[derive(Clone, Debug)]
pub struct ParamInfo {
    pub id: u32,
    pub name: String,
    pub group: String,
    pub max_value: f64,
    pub default_value: f64,
}

/// An instance of the plugin.
pub struct Plugin {
    pub id: String,
    pub params: Vec<ParamInfo>,
    pub(crate) stream: Option<Stream>,
    /// Go out with the next block.
    pub(crate) events: EventBuffer,
    instance: PluginInstance<Host>,
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

impl Plugin {
    pub(crate) fn new(entry: &PluginEntry) -> Result<Self> {
        let factory = entry.get_plugin_factory().context("no plugin factory")?;
        let id =
            factory.plugin_descriptors().find_map(|plugin| plugin.id()).context("no plugin")?;
        let host = HostInfo::new("Convelope's host", "Convelope", "", env!("CARGO_PKG_VERSION"))?;
        let instance =
            PluginInstance::new(|_| Requests::default(), |_| MainThread, entry, id, &host)?;
        let events = EventBuffer::with_capacity(4096);
        let mut plugin =
            Self { id: text(id.to_bytes()), params: Vec::new(), stream: None, events, instance };
        let params: PluginParams = plugin.extension()?;
        let (handle, mut buffer) = (plugin.instance.plugin_handle(), ParamInfoBuffer::new());
        for index in 0..params.count(&handle) {
            let info = params.get_info(&handle, index, &mut buffer).context("no parameter info")?;
            plugin.params.push(ParamInfo {
                id: info.id.get(),
                name: text(info.name),
                group: text(info.module),
                max_value: info.max_value,
                default_value: info.default_value,
            });
        }
        Ok(plugin)
    }

    pub(crate) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> Result<E> {
        self.instance.plugin_shared_handle().get_extension().context(std::any::type_name::<E>())
    }

    fn param_id(&self, name: &str) -> Result<ClapId> {
        let info = self.params.iter().find(|info| info.name == name.trim());
        Ok(ClapId::new(info.with_context(|| format!("no parameter {name}"))?.id))
    }

    /// Changes parameters by a list such as `"Mode=Smooth, Length=1 s"`: at once if the plugin is
    /// not active, and otherwise at the start of the next block.
    pub fn set(&mut self, changes: &str) -> Result<&mut Self> {
        let params: PluginParams = self.extension()?;
        for (name, value) in changes.split(',').filter_map(|change| change.split_once('=')) {
            let id = self.param_id(name)?;
            let parsed =
                params.text_to_value(&self.instance.plugin_handle(), id, &CString::new(value)?);
            self.automate(
                0,
                id.get(),
                parsed.with_context(|| format!("{name} cannot be {value}"))?,
            );
        }
        if let Some(mut handle) = self.instance.inactive_plugin_handle() {
            params.flush(&mut handle, &self.events.as_input(), &mut OutputEvents::void());
            self.events.clear();
        }
        Ok(self)
    }

    /// Changes a parameter at a frame of the next block. Calls must come in order of time.
    pub fn automate(&mut self, frame: u32, id: u32, value: f64) {
        self.events.push(&ParamValueEvent::new(frame, ClapId::new(id), Pckn::match_all(), value));
    }

    /// How the plugin shows a parameter at `value`, or at its current value.
    pub fn shown(&mut self, name: &str, value: Option<f64>) -> Result<String> {
        let (params, id) = (self.extension::<PluginParams>()?, self.param_id(name)?);
        let handle = self.instance.plugin_handle();
        let value = value.or_else(|| params.get_value(&handle, id)).context("no value")?;
        Ok(text(params.value_to_text(&handle, id, value, &mut [0; 256])?))
    }

    /// Starts processing, in stereo with a sidechain.
    pub fn activate(&mut self, rate_hz: f64, block_frames: usize) -> Result<&mut Self> {
        self.deactivate();
        let config = PluginAudioConfiguration {
            sample_rate: rate_hz,
            min_frames_count: 1,
            max_frames_count: block_frames as u32,
        };
        let stopped = self.instance.activate(|_, _| (), config)?;
        let started = stopped.start_processing().ok().context("cannot start processing")?;
        self.stream = Some(Stream::new(started, rate_hz, block_frames));
        Ok(self)
    }

    pub fn deactivate(&mut self) {
        if let Some(stream) = self.stream.take() {
            self.instance.deactivate(stream.processor.stop_processing());
        }
    }

    /// Declares a bounce, or playback, from the next activation on.
    pub fn declare_offline(&mut self, offline: bool) -> Result<&mut Self> {
        let mode = if offline { RenderMode::Offline } else { RenderMode::Realtime };
        self.extension::<PluginRender>()?.set(&self.instance.plugin_handle(), mode)?;
        Ok(self)
    }

    pub fn latency_frames(&mut self) -> Result<usize> {
        Ok(self.extension::<PluginLatency>()?.get(&self.instance.plugin_handle()) as usize)
    }

    /// How many times the plugin has asked to be activated again.
    pub fn restarts_requested(&self) -> usize {
        self.instance.access_shared_handler(|requests| requests.restarts.load(Relaxed))
    }

    /// The state, as the JSON that both formats store.
    pub fn save(&mut self) -> Result<Vec<u8>> {
        let mut state = Vec::new();
        self.extension::<PluginState>()?.save(&self.instance.plugin_handle(), &mut state)?;
        Ok(state.split_off(size_of::<u64>()))
    }

    /// Restores a state. Under CLAP the framework wants its length in front.
    pub fn restore(&mut self, state: &[u8]) -> Result<&mut Self> {
        let framed = [&(state.len() as u64).to_le_bytes(), state].concat();
        self.extension::<PluginState>()?
            .load(&self.instance.plugin_handle(), &mut framed.as_slice())?;
        Ok(self)
    }

    /// The name and parameter IDs of each remote-control page.
    pub fn remote_pages(&mut self) -> Result<Vec<(String, Vec<u32>)>> {
        let remote: PluginRemoteControls = self.extension()?;
        let handle = self.instance.plugin_handle();
        let page = |index| {
            let mut buffer = RemoteControlsPageBuffer::new();
            let page = remote.get(&handle, index, &mut buffer).context("no page")?;
            Ok((text(page.page_name), page.param_ids.iter().flatten().map(|id| id.get()).collect()))
        };
        (0..remote.count(&handle)).map(page).collect()
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
