//! What this process holds. Each is `None` where the system is not Linux with glibc.
#![allow(unsafe_code)]

/// The bytes that `malloc` has handed out and not had back, to the program and its plugins alike.
pub fn heap_bytes() -> Option<usize> {
    Some(malloc_bytes()?.0)
}

/// What `malloc` has handed out, and what it holds in reserve.
fn malloc_bytes() -> Option<(usize, usize)> {
    cfg_select! {
        all(target_os = "linux", target_env = "gnu") => {
            // SAFETY: it takes no argument and only reads the allocator's counters.
            let info = unsafe { libc::mallinfo2() };
            Some((info.uordblks + info.hblkhd, info.fordblks))
        }
        _ => None,
    }
}

/// The writable memory that is in use, whether from `malloc` or mapped directly. Threads' stacks
/// count too.
pub fn data_bytes() -> Option<usize> {
    Some(status_bytes("VmData:")? - malloc_bytes()?.1)
}

pub fn resident_bytes() -> Option<usize> {
    status_bytes("VmRSS:")
}

fn status_bytes(key: &str) -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(key))?;
    Some(line.split_whitespace().next()?.parse::<usize>().ok()? * 1024)
}

/// The threads that have this name.
pub fn threads_named(name: &str) -> Option<usize> {
    let names = std::fs::read_dir("/proc/self/task").ok()?.flatten();
    let names = names.filter_map(|task| std::fs::read_to_string(task.path().join("comm")).ok());
    Some(names.filter(|each| each.trim_end() == name).count())
}
