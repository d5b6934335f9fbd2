//! Makes the vector unit treat denormal numbers as zero, so that fading tails cost nothing extra.
#![allow(unsafe_code)]

/// Flushes denormals on this thread until it is dropped.
pub struct FlushDenormals {
    /// The control register as it was, if it had to be changed.
    previous: Option<u64>,
    not_send: std::marker::PhantomData<*const ()>,
}

impl FlushDenormals {
    /// Starts flushing.
    #[inline]
    #[allow(clippy::new_without_default, reason = "it changes the thread, so it is no plain value")]
    pub fn new() -> Self {
        let current = register::read();
        let previous = (current & register::FLUSH != register::FLUSH).then(|| {
            register::write(current | register::FLUSH);
            current
        });
        Self { previous, not_send: std::marker::PhantomData }
    }
}

impl Drop for FlushDenormals {
    #[inline]
    fn drop(&mut self) {
        if let Some(previous) = self.previous {
            register::write(previous);
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod register {
    /// MXCSR's flush-to-zero bit. Hosts set it too, which saves the write.
    pub const FLUSH: u64 = 1 << 15;

    #[inline]
    pub fn read() -> u64 {
        let mut value = 0u32;
        // SAFETY: stores MXCSR, which every x86-64 CPU has, into a local.
        unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &mut value, options(nostack)) };
        value.into()
    }

    #[inline]
    pub fn write(value: u64) {
        // SAFETY: the value was read from MXCSR and differs only in how denormals round, which no
        // memory access depends on.
        unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &(value as u32), options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    /// FPCR's flush-to-zero bit.
    pub const FLUSH: u64 = 1 << 24;

    #[inline]
    pub fn read() -> u64 {
        let value;
        // SAFETY: reads FPCR, which every AArch64 CPU has.
        unsafe { std::arch::asm!("mrs {}, fpcr", out(reg) value, options(nostack)) };
        value
    }

    #[inline]
    pub fn write(value: u64) {
        // SAFETY: the value was read from FPCR and differs only in how denormals round, which no
        // memory access depends on.
        unsafe { std::arch::asm!("msr fpcr, {}", in(reg) value, options(nostack)) };
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub const FLUSH: u64 = 0;
    pub fn read() -> u64 {
        0
    }
    pub fn write(_: u64) {}
}
