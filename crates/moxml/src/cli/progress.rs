//! The progress bar, which is drawn on a terminal only.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::{Input, Progress};

pub(super) struct Bar(ProgressBar);

impl Bar {
    /// Shows how far the work on `input` has come. The bar is gone when that work ends.
    pub fn follow(input: Input) -> Input {
        let bar = Bar(ProgressBar::no_length().with_finish(ProgressFinish::AndClear));
        if bar.0.is_hidden() {
            input
        } else {
            input.on_progress(move |progress| bar.show(progress))
        }
    }

    fn show(&self, Progress { done, total }: Progress) {
        if self.0.position() == 0 {
            let template = if total.is_some() {
                "{bar:40} {pos}/{len} files"
            } else {
                "{spinner} {pos} files"
            };
            self.0.set_style(ProgressStyle::with_template(template).expect("a valid template"));
            total.inspect(|&total| self.0.set_length(total as u64));
        }
        self.0.set_position(done as u64);
    }
}
