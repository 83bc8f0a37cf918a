//! What the driver lends to code generation: threads, the cache and the terminal.

use std::num::NonZero;
use std::thread;

use crate::progress::Progress;
use crate::{Cache, Key};

pub struct Host<'a> {
    pub jobs: Option<NonZero<usize>>,
    pub cache: &'a Cache,
    pub progress: &'a Progress,
}

impl collie_codegen::Host for Host<'_> {
    fn jobs(&self) -> usize {
        self.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get)
    }

    fn find(&self, inputs: &[u8]) -> Option<Vec<u8>> {
        self.cache.get(&Key::new("object", inputs))
    }

    fn keep(&self, inputs: &[u8], object: &[u8]) {
        self.cache.put(&Key::new("object", inputs), object);
    }

    fn report(&self, done: usize, total: usize) {
        self.progress.count(done, total);
    }
}
