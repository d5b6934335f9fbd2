//! The editor in the plugin framework's terms.
//!
//! The framework's own egui editor fixes its size before any state is loaded, and never says that
//! its window has closed. So one is made for each opening, and dies with its window.

use super::{Editor, Host, Instance, SMALLEST, storage};
use egui::{Context, Ui, Vec2, ViewportCommand};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{
    HostCallbacks, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const NEVER: Duration = Duration::from_secs(86_400);

type Connect = dyn Fn(GuiContext) -> Arc<dyn Host> + Send + Sync;

#[derive(Clone)]
pub(crate) struct Adapter {
    instance: Instance,
    connect: Arc<Connect>,
    /// The system's scaling, as of the last window.
    scale: Arc<atomic_float::AtomicF64>,
}

impl Adapter {
    pub fn new(
        instance: Instance,
        connect: impl Fn(GuiContext) -> Arc<dyn Host> + Send + Sync + 'static,
    ) -> Self {
        Self { instance, connect: Arc::new(connect), scale: Arc::new(1.0.into()) }
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

impl nice_plug::editor::Editor for Adapter {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        gui: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let memory = self.instance.memory().clone();
        let size = logical(Vec2::from(memory.size) / memory.zoom);
        let asked = host.is_some().then(Asked::default);
        let host = host.zip(asked.clone()).map(|(mut host, asked)| {
            host.callbacks = Box::new(Resizer { host: host.callbacks, asked, scale: None });
            host
        });
        let mut settings =
            EguiNiceSettings::new().with_tile("Convelope").with_resize_hint(self.resize_hint());
        if cfg!(all(unix, not(target_os = "macos"))) {
            // An X11 window that is asked to repaint before it is mapped waits for an answer that never
            // comes, and stays blank. The framework's timer may ask that early, so the watcher does its job.
            settings.repaint_poll_interval = NEVER;
        }
        create_egui_editor(
            EguiEditorState::from_size(size, memory.zoom),
            RepaintNotifier::new(),
            settings,
            Window { adapter: self.clone(), link: None, editor: None, asked },
        )
        .ok_or("the editor could not be made")?
        .spawn(parent, wait_for_parent, fallback_scale, gui, host)
    }

    fn size(&self) -> NativeSize<u32> {
        let size = logical(self.instance.memory().size.into());
        NativeSize::from_size(size.into(), self.scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(logical(SMALLEST))
    }

    #[allow(unsafe_code)]
    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller makes the very promise that this function asks for.
        unsafe { nice_plug_egui::baseview::assume_standalone_in_process() }
    }
}

/// The size that the user has asked for, until the host has heard of it.
type Asked = Arc<Mutex<Option<Vec2>>>;

/// Stands between the window and the host. On X11 the framework takes a late report of an old size
/// for a new wish, and the two would then pass two sizes back and forth for ever.
struct Resizer {
    host: Box<dyn HostCallbacks>,
    asked: Asked,
    /// The system's scaling at the last request. A change of it is no echo.
    scale: Option<f64>,
}

impl HostCallbacks for Resizer {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let rescaled = self.scale.replace(scale) != Some(scale);
        let asked = lock(&self.asked).take().map(|asked| logical(asked).into());
        asked
            .or(rescaled.then_some(size))
            .map_or(Ok(()), |size| self.host.request_resize(size, scale))
    }

    fn destroyed(&mut self) {
        self.host.destroyed();
    }
}

fn lock(asked: &Asked) -> MutexGuard<'_, Option<Vec2>> {
    asked.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Window {
    adapter: Adapter,
    /// `None` in the standalone application, which has no host to ask.
    asked: Option<Asked>,
    link: Option<(Context, Arc<dyn Host>)>,
    /// Made in the first frame, so that its threads ask for no repaint before the window is mapped.
    editor: Option<std::io::Result<Editor>>,
}

impl Window {
    fn ask(&self, size: Vec2) {
        let size = size.round().max(SMALLEST);
        if let Some(asked) = &self.asked {
            let now = Vec2::from(self.adapter.instance.memory().size).round();
            *lock(asked) = (size != now).then_some(size);
        }
    }
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        context: Context,
        gui: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.adapter.scale.store(frame.baseview_window().scale_factor(), Relaxed);
        self.link = Some((context, (self.adapter.connect)(gui)));
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Frame) {
        let Some((context, host)) = self.link.clone() else { return };
        let instance = self.adapter.instance.clone();
        let start = || Editor::new(&context, instance, host, storage::preset_folder());
        let wanted = match self.editor.get_or_insert_with(start) {
            Ok(editor) => editor.show(ui),
            Err(error) => {
                ui.label(format!("The editor could not start: {error}"));
                None
            }
        };
        if let Some(size) = wanted {
            self.ask(size * context.zoom_factor());
        }
        // A wish is repeated until it gets through, since the echo of an earlier one can undo it.
        let waiting = self.asked.as_ref().and_then(|asked| *lock(asked));
        if let Some(size) = waiting.map(|size| size / context.zoom_factor()).or(wanted) {
            context.send_viewport_cmd(ViewportCommand::InnerSize(size));
        }
    }

    fn resized(&mut self, size: WindowSize) {
        let Some((context, _)) = &self.link else { return };
        let zoom = f64::from(context.zoom_factor());
        self.adapter.scale.store(size.scale_factor / zoom, Relaxed);
        self.adapter.instance.memory().size =
            [size.logical.width, size.logical.height].map(|points| (points * zoom) as f32);
        if self.editor.is_some() {
            context.request_repaint();
        }
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        let before = self.adapter.instance.memory().clone();
        self.ask(Vec2::from(before.size) * zoom / before.zoom);
        self.adapter.instance.memory().zoom = zoom;
    }
}
