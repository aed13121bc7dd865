//! A line on the terminal that shows how far a long job has come, and the time left.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

/// Work shorter than this shows no bar.
const FIRST_DRAW_AFTER: Duration = Duration::from_millis(400);
const BETWEEN_REDRAWS: Duration = Duration::from_millis(100);

/// What the two numbers of a report are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// Units done, and units in all.
    Share,
    /// Steps spent, and the limit. The job may end well before that.
    Spending,
}

/// The part of a job that is reporting now.
struct Stage {
    measure: Measure,
    total: u64,
    first_report: (Instant, u64),
    done: u64,
}

impl Stage {
    fn time_left(&self, now: Instant) -> Option<Duration> {
        let (started, done_then) = self.first_report;
        let parts_left = self.total.saturating_sub(self.done) as f64
            / self.done.saturating_sub(done_then) as f64;
        Duration::try_from_secs_f64((now - started).as_secs_f64() * parts_left).ok()
    }

    fn words(&self, now: Instant) -> String {
        match (self.measure, self.time_left(now).map(HumanDuration)) {
            (_, None) => "starting".into(),
            (Measure::Share, Some(time)) => format!("about {time} left"),
            (Measure::Spending, Some(time)) => format!("of --max-work, at most about {time} left"),
        }
    }
}

struct Screen {
    next_redraw: Instant,
    stage: Option<Stage>,
    bar: Option<ProgressBar>,
}

/// It shows nothing unless standard error is a terminal.
pub struct ProgressDisplay(Option<Mutex<Screen>>);

impl ProgressDisplay {
    pub fn new() -> Self {
        let screen = || {
            Screen { next_redraw: Instant::now() + FIRST_DRAW_AFTER, stage: None, bar: None }.into()
        };
        Self(io::stderr().is_terminal().then(screen))
    }

    pub fn show(&self, measure: Measure, done: u64, total: u64) {
        // A thread that would have to wait goes on with its work instead.
        if let Some(mut screen) = self.0.as_ref().and_then(|screen| screen.try_lock().ok()) {
            let now = Instant::now();
            screen.note(measure, done, total, now);
            screen.redraw(now);
        }
    }
}

impl Screen {
    fn note(&mut self, measure: Measure, done: u64, total: u64, now: Instant) {
        match &mut self.stage {
            // Threads report out of order, so only a long step back starts another stage.
            Some(stage)
                if (stage.measure, stage.total) == (measure, total) && done >= stage.done / 2 =>
            {
                stage.done = stage.done.max(done);
            }
            // A stage that knows its length tells more than its spending does.
            Some(stage)
                if measure == Measure::Spending
                    && stage.measure == Measure::Share
                    && stage.done < stage.total => {}
            _ => self.stage = Some(Stage { measure, total, first_report: (now, done), done }),
        }
    }

    fn redraw(&mut self, now: Instant) {
        let Some(stage) = self.stage.as_ref().filter(|_| now >= self.next_redraw) else { return };
        self.next_redraw = now + BETWEEN_REDRAWS;
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {msg}");
            ProgressBar::new(stage.total)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                .with_finish(ProgressFinish::AndClear)
        });
        bar.update(|state| {
            state.set_len(stage.total);
            state.set_pos(stage.done);
        });
        bar.set_message(stage.words(now));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stage_has_a_time_left_of_its_own() {
        let start = Instant::now();
        let mut screen = Screen { next_redraw: start, stage: None, bar: None };
        let mut words_after = |seconds, measure, done, total| {
            let now = start + Duration::from_secs(seconds);
            screen.note(measure, done, total, now);
            screen.stage.as_ref().unwrap().words(now)
        };
        assert_eq!(words_after(0, Measure::Share, 0, 100), "starting");
        assert_eq!(words_after(10, Measure::Share, 25, 100), "about 30 seconds left");
        assert_eq!(words_after(10, Measure::Spending, 1, 1000), "about 30 seconds left");
        words_after(40, Measure::Share, 100, 100);
        words_after(40, Measure::Spending, 100, 1000);
        assert_eq!(
            words_after(41, Measure::Spending, 200, 1000),
            "of --max-work, at most about 8 seconds left"
        );
    }
}
