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
        jobs(self.jobs)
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

/// How many threads to use: as many as were asked for, or else one for each core.
pub fn jobs(asked: Option<NonZero<usize>>) -> usize {
    asked.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get)
}
