//! Timing that survives a noisy machine.

use std::time::{Duration, Instant};

const PAIRS: usize = 31;
const BATCH: Duration = Duration::from_millis(3);

pub type Job<'a> = Box<dyn Fn() + 'a>;

fn seconds_each(job: &dyn Fn(), runs: u32) -> f64 {
    let start = Instant::now();
    for _ in 0..runs {
        job();
    }
    start.elapsed().as_secs_f64() / f64::from(runs)
}

fn runs_for_a_batch(job: &dyn Fn()) -> u32 {
    (BATCH.as_secs_f64() / seconds_each(job, 3)).ceil() as u32
}

/// How many times as fast `job` is as `baseline`: the median over pairs of batches, in which the
/// two take turns to go first.
pub fn speedup(baseline: &dyn Fn(), job: &dyn Fn()) -> f64 {
    let baseline_runs = runs_for_a_batch(baseline);
    let job_runs = runs_for_a_batch(job);

    let mut ratios = Vec::new();
    for pair in 0..PAIRS {
        let (baseline_time, job_time);
        if pair.is_multiple_of(2) {
            job_time = seconds_each(job, job_runs);
            baseline_time = seconds_each(baseline, baseline_runs);
        } else {
            baseline_time = seconds_each(baseline, baseline_runs);
            job_time = seconds_each(job, job_runs);
        }
        ratios.push(baseline_time / job_time);
    }

    ratios.sort_by(f64::total_cmp);
    ratios[PAIRS / 2]
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}
