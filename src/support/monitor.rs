//! What a running question shares with other threads.

use std::any::Any;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// A handle on running questions, to cancel them or read their progress from another thread.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    state: Arc<State>,
    kept: Arc<Mutex<Vec<Arc<dyn Any + Send + Sync>>>>,
}

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    activity: Mutex<String>,
}

impl Monitor {
    /// Ends every question that uses this monitor. Each reports what it had covered.
    pub fn cancel(&self) {
        self.state.cancelled.store(true, Relaxed);
    }

    /// Whether [`Monitor::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.state.cancelled.load(Relaxed)
    }

    /// What is being done at the moment, for a person.
    pub fn activity(&self) -> String {
        self.state.activity.lock().map(|text| text.clone()).unwrap_or_default()
    }

    pub(crate) fn report(&self, activity: impl Into<String>) {
        let activity = activity.into();
        super::fault::run_away_at(&activity);
        if let Ok(mut text) = self.state.activity.lock() {
            *text = activity;
        }
    }

    /// Publishes what is known so far, in place of the last value of its type. It becomes the
    /// answer if the question has to be stopped, so it must be true of the user's own question.
    pub(crate) fn keep<T: Any + Send + Sync>(&self, so_far: T) {
        if let Ok(mut kept) = self.kept.lock() {
            kept.retain(|it| !it.is::<T>());
            kept.push(Arc::new(so_far));
        }
    }

    pub(crate) fn kept<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.kept.lock().ok()?.iter().find_map(|it| Arc::clone(it).downcast().ok())
    }

    pub(crate) fn forget(&self) {
        if let Ok(mut kept) = self.kept.lock() {
            kept.clear();
        }
    }

    /// For a question on the side: it is cancelled with this one, and what it keeps is not seen.
    pub(crate) fn aside(&self) -> Monitor {
        Monitor { state: Arc::clone(&self.state), kept: Arc::default() }
    }
}
