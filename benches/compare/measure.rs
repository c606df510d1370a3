//! Timing that survives a noisy machine.

use std::time::{Duration, Instant};

const PAIRS: usize = 31;
const BATCH: Duration = Duration::from_millis(3);

pub type Job<'a> = Box<dyn Fn() + 'a>;

fn seconds_each(job: &dyn Fn(), runs: u32) -> f64 {
    let start = Instant::now();
    (0..runs).for_each(|_| job());
    start.elapsed().as_secs_f64() / f64::from(runs)
}

/// How many times as fast `job` is as `baseline`: the median over pairs of batches, in which the
/// two take turns to go first.
pub fn speedup(baseline: &dyn Fn(), job: &dyn Fn()) -> f64 {
    let runs = |job: &dyn Fn()| (BATCH.as_secs_f64() / seconds_each(job, 3)).ceil() as u32;
    let (baseline_runs, job_runs) = (runs(baseline), runs(job));
    let pair = |index: usize| {
        let early = index.is_multiple_of(2).then(|| seconds_each(job, job_runs));
        seconds_each(baseline, baseline_runs) / early.unwrap_or_else(|| seconds_each(job, job_runs))
    };
    let mut ratios: Vec<f64> = (0..PAIRS).map(pair).collect();
    ratios.sort_by(f64::total_cmp);
    ratios[PAIRS / 2]
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}
