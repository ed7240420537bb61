//! Faults that unit tests switch on, to show that an audit can fail.
//!
//! Each language lists its faults in an enum, and its engines ask `fault::injected(Fault::X)` where
//! the fault would be. Outside unit tests the answer is the constant `false`.

pub(crate) use switch::*;

/// The one fault that tests put into the binary, and only into a debug build: a loop that never
/// polls. With `SCITRACE_RUNAWAY=spin:TEXT` or `grow:TEXT`, it starts at an activity that has TEXT.
pub(super) fn run_away_at(activity: &str) {
    if cfg!(debug_assertions)
        && let Ok(fault) = std::env::var("SCITRACE_RUNAWAY")
        && let Some((kind, _)) = fault.split_once(':').filter(|it| activity.contains(it.1))
    {
        loop {
            std::hint::black_box(vec![1u8; if kind == "grow" { 1 << 16 } else { 0 }].leak());
        }
    }
}

#[cfg(not(test))]
mod switch {
    #[inline(always)]
    pub(crate) fn injected<F: PartialEq + 'static>(_fault: F) -> bool {
        false
    }

    pub(crate) struct Active;

    pub(crate) fn current() -> Active {
        Active
    }

    impl Active {
        pub(crate) fn during<T>(self, work: impl FnOnce() -> T) -> T {
            work()
        }
    }
}

#[cfg(test)]
mod switch {
    use std::any::Any;
    use std::cell::RefCell;
    use std::sync::Arc;

    #[derive(Clone, Default)]
    pub(crate) struct Active(Option<Arc<dyn Any + Send + Sync>>);

    thread_local!(static ACTIVE: RefCell<Active> = RefCell::default());

    pub(crate) fn injected<F: PartialEq + 'static>(fault: F) -> bool {
        ACTIVE
            .with_borrow(|active| active.0.as_ref().and_then(|f| f.downcast_ref()) == Some(&fault))
    }

    /// The fault of this thread, for a thread that it starts.
    pub(crate) fn current() -> Active {
        ACTIVE.with_borrow(Active::clone)
    }

    impl Active {
        pub(crate) fn during<T>(self, work: impl FnOnce() -> T) -> T {
            let outer = ACTIVE.replace(self);
            let result = work();
            ACTIVE.set(outer);
            result
        }
    }

    pub(crate) fn with<T>(fault: impl Any + Send + Sync, work: impl FnOnce() -> T) -> T {
        Active(Some(Arc::new(fault))).during(work)
    }
}
