//! Values that viewers can change. The game polls them, so the only Rust code that the C library
//! calls is a handler that counts changes.

use crate::ffi::{self, Fixed, Name};
use crate::Stats;
use std::cell::{Cell, RefCell};
use std::ffi::{c_char, c_int, c_void, CStr};
use std::ops::RangeInclusive;
use std::rc::Rc;

thread_local! {
    /// Each name that is declared, and the count of the handle that declared it last.
    static OWNERS: RefCell<Vec<(Name, *const Cell<u32>)>> = const { RefCell::new(Vec::new()) };
}

/// A name in the library. It is withdrawn on drop, unless another handle has taken it over.
struct Declared {
    name: Name,
    changes: Rc<Cell<u32>>,
    is_live: bool,
}

impl Declared {
    /// `declare` gets the name and options for the library, if `stats` is live.
    fn new(
        stats: &Stats,
        name: &str,
        (min, max): (f64, f64),
        declare: impl FnOnce(*const c_char, &ffi::ControlOptions),
    ) -> Declared {
        unsafe extern "C" fn count(changes: *mut c_void) {
            // SAFETY: The name is withdrawn before the cell is freed.
            let changes = unsafe { &*changes.cast::<Cell<u32>>() };
            changes.set(changes.get().saturating_add(1));
        }
        let declared = Declared {
            name: Name::new(name),
            changes: Rc::default(),
            is_live: stats.is_live,
        };
        let changes = Rc::as_ptr(&declared.changes);
        let options = ffi::ControlOptions {
            min,
            max,
            step: 0.0,
            on_change: Some(count),
            user: changes.cast_mut().cast(),
        };
        stats.if_live(|| {
            OWNERS.with(|owners| {
                let mut owners = owners.borrow_mut();
                owners.retain(|(name, _)| *name != declared.name);
                owners.push((declared.name, changes));
            });
            // SAFETY: This is the game's thread. The old declaration must go even if the new one is refused.
            unsafe { ffi::frame_stats_remove(declared.name.as_ptr()) };
            declare(declared.name.as_ptr(), &options);
        });
        declared
    }
}

impl Drop for Declared {
    fn drop(&mut self) {
        let own = (self.name, Rc::as_ptr(&self.changes));
        let was_owner = OWNERS.try_with(|owners| {
            let mut owners = owners.borrow_mut();
            let index = owners.iter().position(|owner| *owner == own);
            index.map(|index| owners.swap_remove(index)).is_some()
        });
        // While the thread exits, the list may be gone.
        if was_owner.unwrap_or(self.is_live) {
            // SAFETY: This is the game's thread.
            unsafe { ffi::frame_stats_remove(self.name.as_ptr()) };
        }
    }
}

/// A value that viewers can change. Dropping it withdraws it.
#[must_use = "dropping it withdraws the control"]
pub struct Control<T> {
    // This field is first, so that the name is withdrawn before the value is freed.
    declared: Declared,
    value: Rc<Cell<T>>,
}

impl<T: Copy> Control<T> {
    /// The control's current value.
    pub fn get(&self) -> T {
        self.value.get()
    }

    /// Changes the value from the game's side. Viewers are told of the change.
    pub fn set(&self, value: T) {
        self.value.set(value);
    }

    /// Whether a viewer has set it since this was last asked.
    pub fn changed(&self) -> bool {
        self.declared.changes.take() > 0
    }
}

/// A button. Dropping it withdraws it.
#[must_use = "dropping it withdraws the action"]
pub struct Action(Declared);

impl Action {
    /// True once for each time that a viewer has pressed it.
    pub fn pressed(&self) -> bool {
        let presses = self.0.changes.get();
        self.0.changes.set(presses.saturating_sub(1));
        presses > 0
    }
}

/// A colour, as `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Color(pub u32);

/// The index of one of a control's choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Choice(pub i32);

const TEXT_SIZE: usize = 1025;

/// Up to 1,024 bytes of text.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text(Fixed<TEXT_SIZE>);

impl Text {
    /// Empty if a viewer sent what is not UTF-8.
    pub fn as_str(&self) -> &str {
        let text = CStr::from_bytes_until_nul(&self.0 .0).ok();
        text.and_then(|text| text.to_str().ok()).unwrap_or_default()
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Text {
        Text(Fixed::new(text))
    }
}

/// What a control can hold: `f32`, `f64`, `i32`, `bool`, [`Color`] or [`Text`].
pub trait Value: sealed::Bind {}

/// A value that can have a range.
pub trait Number: Value + Into<f64> {}

mod sealed {
    pub trait Bind: Copy {
        /// # Safety
        /// Call it on the game's thread, with a value that lasts until the name is withdrawn.
        unsafe fn bind(
            name: *const super::c_char,
            value: *mut Self,
            options: &super::ffi::ControlOptions,
        );
    }
}

macro_rules! value {
    ($type:ty, $function:ident $(, $size:expr)?) => {
        impl Value for $type {}
        impl sealed::Bind for $type {
            unsafe fn bind(name: *const c_char, value: *mut Self, options: &ffi::ControlOptions) {
                unsafe { ffi::$function(name, value.cast(), $($size,)? options) }
            }
        }
    };
}

value!(f32, frame_stats_control_float);
value!(f64, frame_stats_control_double);
value!(i32, frame_stats_control_int);
value!(bool, frame_stats_control_bool);
value!(Color, frame_stats_control_color);
value!(Text, frame_stats_control_text, TEXT_SIZE);
impl Number for f32 {}
impl Number for f64 {}
impl Number for i32 {}

const NO_RANGE: (f64, f64) = (0.0, 0.0);

// SAFETY, for each call: `Declared` makes it on the game's thread, and withdraws the name in time.
impl Stats {
    /// Declares a control. A name such as `render/shadows` is shown in a group.
    pub fn control<T: Value>(&self, name: &str, value: T) -> Control<T> {
        self.bound(name, value, NO_RANGE, |name, value, options| unsafe {
            T::bind(name, value, options)
        })
    }

    /// Declares a number with a range.
    pub fn slider<T: Number>(&self, name: &str, value: T, range: RangeInclusive<T>) -> Control<T> {
        let range = ((*range.start()).into(), (*range.end()).into());
        self.bound(name, value, range, |name, value, options| unsafe {
            T::bind(name, value, options)
        })
    }

    /// Declares a control that takes one of `choices`.
    pub fn choice(&self, name: &str, value: Choice, choices: &[&str]) -> Control<Choice> {
        let choices: Vec<_> = choices.iter().map(|choice| ffi::c_string(choice)).collect();
        let pointers: Vec<_> = choices.iter().map(|choice| choice.as_ptr()).collect();
        let count = c_int::try_from(pointers.len()).unwrap_or_default();
        self.bound(name, value, NO_RANGE, |name, index, options| unsafe {
            ffi::frame_stats_control_choice(name, index.cast(), pointers.as_ptr(), count, options)
        })
    }

    /// Declares a button.
    pub fn action(&self, name: &str) -> Action {
        Action(Declared::new(
            self,
            name,
            NO_RANGE,
            |name, options| unsafe {
                ffi::frame_stats_action(name, options.on_change, options.user)
            },
        ))
    }

    fn bound<T>(
        &self,
        name: &str,
        value: T,
        range: (f64, f64),
        bind: impl FnOnce(*const c_char, *mut T, &ffi::ControlOptions),
    ) -> Control<T> {
        let value = Rc::new(Cell::new(value));
        let declared = Declared::new(self, name, range, |name, options| {
            bind(name, value.as_ptr(), options)
        });
        Control { declared, value }
    }
}
