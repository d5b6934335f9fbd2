//! Renders are repeatable and whole.

use crate::*;

fn render_with_automation(mut plugin: Plugin) -> Vec<f32> {
    let steps = (0..40).flat_map(|step| {
        plugin.set(&format!("Length={0}, Soften={0}, Decay={0}", 5 + 3 * step)).unwrap();
        plugin.play_left(&noise(step, 4096)).unwrap()
    });
    steps.collect()
}

#[test]
fn a_bounce_is_the_same_whether_it_is_declared_or_merely_fast() {
    let session = Session::new();
    for mode in MODES {
        let render = |declared| {
            let mut plugin = session.inactive(&format!("Mode={mode}"));
            plugin.declare_offline(declared).unwrap().activate(RATE_HZ, 4096).unwrap();
            render_with_automation(plugin)
        };
        let declared = render(true);
        assert!(declared == render(true) && declared == render(false), "{mode}");
    }
}

#[test]
fn values_that_arrive_with_the_first_block_hold_from_the_first_frame() {
    let (session, changes) = (Session::new(), "Mode=Convolve, Release=2 s, Mix=50, Output Gain=-6");
    let mut late = session.inactive("");
    late.activate(RATE_HZ, 256).unwrap().set(changes).unwrap();
    let input = noise(1, 5000);
    assert!(late.play_left(&input).unwrap() == session.active(changes).play_left(&input).unwrap());
}

#[test]
fn a_lone_echo_at_two_seconds_survives_a_host_that_puts_silent_plugins_to_sleep() {
    let session = Session::new();
    let mut plugin = session.active("");
    // The saved response is silent for a second and then has one tap of 0.5.
    plugin.restore(&saved_state("Convolve")).unwrap().set("Pre-delay=1 s").unwrap();
    let mut output = Vec::new();
    for block in impulse(4 * 48_000).chunks(256) {
        let [mut left, mut right] = [block.to_vec(), block.to_vec()];
        let must_continue = plugin.process([&mut left, &mut right]).unwrap();
        output.extend(left);
        // The host stops calling as soon as either the status or the tail lets it.
        if !must_continue
            || plugin.tail_frames().unwrap().is_some_and(|tail| output.len() > tail + 1)
        {
            break;
        }
    }
    assert!((output[90_000..].iter().sum::<f32>() - 0.5).abs() < 1e-3);
}
