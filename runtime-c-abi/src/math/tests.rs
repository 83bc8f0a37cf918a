//! Compares the functions with those of the C library, which `std` calls.

use std::f64::consts::{E, FRAC_PI_2};

use fastrand::Rng;

use super::circular::*;
use super::exponential::*;

type Function = fn(f64, f64) -> f64;
type Draw = fn(&mut Rng) -> f64;

const FUNCTIONS: [(&str, Function, Function); 13] = [
    ("exp", |x, _| exp(x), |x, _| x.exp()),
    ("log", |x, _| log(x), |x, _| x.ln()),
    ("log2", |x, _| log2(x), |x, _| x.log2()),
    ("log10", |x, _| log10(x), |x, _| x.log10()),
    ("pow", pow, f64::powf),
    ("sin", |x, _| sin(x), |x, _| x.sin()),
    ("cos", |x, _| cos(x), |x, _| x.cos()),
    ("tan", |x, _| tan(x), |x, _| x.tan()),
    ("asin", |x, _| asin(x), |x, _| x.asin()),
    ("acos", |x, _| acos(x), |x, _| x.acos()),
    ("atan", |x, _| atan(x), |x, _| x.atan()),
    ("atan2", atan2, f64::atan2),
    ("hypot", hypot, f64::hypot),
];

/// Both round nearly always to the nearest, except for glibc's `log10`, which can be two ulps off.
#[test]
fn results_are_those_of_the_c_library_or_next_to_them() {
    const COUNT: usize = 50_000;
    let ranges: [(Draw, usize); 7] = [
        (|random| 2.0 * random.f64() - 1.0, 1),
        (|random| 20.0 * random.f64() - 5.0, 1),
        (|random| 1500.0 * random.f64() - 750.0, 1),
        (|random| 1e6 * random.f64(), 1),
        (|random| 1.0 + (random.f64() - 0.5) * 0.5f64.powi(random.i32(0..50)), 10),
        (|random| f64::from(random.i32(0..600_000)) * FRAC_PI_2, 1),
        (|random| f64::from_bits(random.u64(..)), 10),
    ];
    let mut random = Rng::with_seed(1);
    for (name, ours, theirs) in FUNCTIONS {
        for (index, (draw, percent)) in ranges.into_iter().enumerate() {
            let mut differing = 0;
            for _ in 0..COUNT {
                let (x, y) = (draw(&mut random), draw(&mut random));
                // The greatest powers magnify an error in the logarithm most.
                let y =
                    if name == "pow" && random.bool() { 700.0 * random.f64() / x.ln() } else { y };
                let ulps = distance(ours(x, y), theirs(x, y));
                assert!(
                    ulps <= 1 + u64::from(name == "log10"),
                    "{name}({x:e}, {y:e}): {ulps} ulps"
                );
                differing += ulps.min(1) as usize;
            }
            let is_rare = differing * 100 <= COUNT * percent;
            assert!(
                is_rare || name == "log10",
                "{name} differs {differing} times in range {index}"
            );
        }
    }
}

#[test]
fn special_arguments_give_what_c_defines() {
    let positive = [0.0, 5e-324, 0.5, 1.0, 2.0, 3.0, 1e17, f64::MAX, f64::INFINITY, f64::NAN];
    let all = || positive.into_iter().flat_map(|number| [number, -number]);
    for (name, ours, theirs) in FUNCTIONS {
        for (x, y) in all().flat_map(|x| all().map(move |y| (x, y))) {
            let (ours, theirs) = (ours(x, y), theirs(x, y));
            let most = u64::from(theirs.is_normal() && theirs.abs() != 1.0);
            assert!(distance(ours, theirs) <= most, "{name}({x:e}, {y:e}) = {ours:e}");
        }
    }
}

#[test]
fn results_that_a_double_can_hold_are_exact() {
    assert_eq!((exp(1.0), log(E), hypot(3.0, 4.0)), (E, 1.0, 5.0));
    for exponent in -1074..1024 {
        let power = libm::scalbn(1.0, exponent);
        assert_eq!((pow(2.0, exponent.into()), log2(power)), (power, exponent.into()));
    }
    for exponent in -22..=22 {
        let power: f64 = format!("1e{exponent}").parse().unwrap();
        assert_eq!((pow(10.0, exponent.into()), log10(power)), (power, exponent.into()));
    }
    for (base, exponent) in
        (2..2000u64).flat_map(|base| (1..34).map(move |exponent| (base, exponent)))
    {
        if let Some(power) = base.checked_pow(exponent).filter(|&power| power < 1 << 53) {
            assert_eq!(pow(base as f64, exponent.into()), power as f64);
        }
        assert_eq!(pow((base * base) as f64, 0.5), base as f64);
    }
}

fn distance(left: f64, right: f64) -> u64 {
    if left.is_nan() && right.is_nan() { 0 } else { left.to_bits().abs_diff(right.to_bits()) }
}
