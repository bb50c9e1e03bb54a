//! The numbers that steer a search, each declared once with its meaning and range.
//!
//! A method lists its [`Knob`]s in its own `tuning.rs`, and reads one with [`Knob::of`].
//! Invariant: within its range, a knob changes how long a run takes and never its truth value.

use std::marker::PhantomData;
use std::ops::RangeInclusive;

/// Declares the knobs of one method, and `KNOBS`, the list of them.
macro_rules! knobs {
    ($method:literal; $($(#[doc = $doc:literal])+
        $name:ident: $type:ty = $default:expr, $range:expr;)*) => {
        $(
            $(#[doc = $doc])+
            pub(crate) const $name: $crate::tuning::Knob<$type> =
                $crate::tuning::Knob::new($crate::tuning::Declaration {
                    method: $method,
                    name: stringify!($name),
                    meaning: concat!($($doc),+),
                    default: { const DEFAULT: $type = $default; DEFAULT } as f64,
                    range: {
                        type Bound = <$type as $crate::tuning::Number>::Bound;
                        const RANGE: std::ops::RangeInclusive<Bound> = $range;
                        *RANGE.start() as f64..=*RANGE.end() as f64
                    },
                    is_whole: <$type as $crate::tuning::Number>::IS_WHOLE,
                });
        )*
        pub(crate) const KNOBS: &[$crate::tuning::Declaration] = &[$($name.declaration),*];
    };
}
pub(crate) use knobs;

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) method: &'static str,
    pub(crate) name: &'static str,
    pub(crate) meaning: &'static str,
    pub(crate) default: f64,
    pub(crate) range: RangeInclusive<f64>,
    pub(crate) is_whole: bool,
}

impl Declaration {
    /// As a user writes it: `cdcl.restart_interval`.
    pub(crate) fn full_name(&self) -> String {
        format!("{}.{}", self.method, self.name.to_lowercase())
    }
}

pub(crate) struct Knob<T> {
    pub(crate) declaration: Declaration,
    number: PhantomData<T>,
}

impl<T: Number> Knob<T> {
    pub(crate) const fn new(declaration: Declaration) -> Knob<T> {
        Knob { declaration, number: PhantomData }
    }

    /// Its value in a run, given the limits of that run or one of its budgets.
    #[inline]
    pub(crate) fn of(&self, run: &impl AsRef<Tuning>) -> T {
        let Declaration { method, name, default, .. } = self.declaration;
        let changes = &run.as_ref().0;
        let change = changes.iter().rfind(|(knob, _)| knob.name == name && knob.method == method);
        T::from_f64(change.map_or(default, |&(_, value)| value))
    }
}

/// The knobs that a run does not leave at their defaults.
#[derive(Clone, Default, Debug)]
pub(crate) struct Tuning(Vec<(&'static Declaration, f64)>);

impl AsRef<Tuning> for Tuning {
    fn as_ref(&self) -> &Tuning {
        self
    }
}

impl Tuning {
    pub(crate) fn set(&mut self, knob: &'static Declaration, value: f64) {
        assert!(knob.range.contains(&value), "{} is out of range", knob.full_name());
        self.0.push((knob, value));
    }
}

/// The type of a knob. Whole numbers stay below 2⁵³, so `f64` holds them all.
pub(crate) trait Number {
    const IS_WHOLE: bool;
    /// Holds the ends of its range on every target. A value beyond a narrow `usize` saturates.
    type Bound;

    fn from_f64(value: f64) -> Self;
}

macro_rules! numbers {
    ($($type:ty: $bound:ty, $is_whole:literal);*) => {$(
        impl Number for $type {
            const IS_WHOLE: bool = $is_whole;
            type Bound = $bound;

            #[inline]
            fn from_f64(value: f64) -> $type {
                value as $type
            }
        }
    )*};
}

numbers!(u32: u32, true; u64: u64, true; usize: u64, true; f32: f32, false; f64: f64, false);
