//! Searches for any of a few ASCII characters, for the code that words errors and warnings.
//!
//! The methods of `str` that take a pattern decode UTF-8, and are compiled again at each call, at
//! several hundred bytes a copy. Every program that loads a text links the hints for its mistakes,
//! so those use the methods here, which are compiled once. A lexer should use a `scan::Set`.

/// The space and the tab.
pub(crate) const BLANKS: &str = " \t";

/// The decimal digits.
pub(crate) const DIGITS: &str = "0123456789";

/// Methods of `str` whose argument `set` lists ASCII characters, any one of which is a match.
pub(crate) trait AsciiSearch {
    /// The offset of the first match.
    fn find_any(&self, set: &str) -> Option<usize>;

    fn contains_any(&self, set: &str) -> bool;

    /// Whether every character is a match, as is so in the empty text.
    fn contains_only(&self, set: &str) -> bool;

    fn count_any(&self, set: &str) -> usize;

    fn starts_with_any(&self, set: &str) -> bool;

    fn ends_with_any(&self, set: &str) -> bool;

    fn trim_start_any(&self, set: &str) -> &str;

    fn trim_end_any(&self, set: &str) -> &str;

    /// Removes the matches at both ends.
    fn trim_any(&self, set: &str) -> &str;

    /// The text before the first match, or all of it if there is none.
    fn before_any(&self, set: &str) -> &str;

    /// The text after the last match, or all of it if there is none.
    fn after_last_any(&self, set: &str) -> &str;

    /// The texts before and after the first match.
    fn split_once_any(&self, set: &str) -> Option<(&str, &str)>;

    /// Iterates over the texts between the matches, which may be empty.
    fn split_any(&self, set: &'static str) -> Split<'_>;
}

impl AsciiSearch for str {
    #[inline(never)]
    fn find_any(&self, set: &str) -> Option<usize> {
        let mut at = 0;
        while at < self.len() && !is_in(set, self.as_bytes()[at]) {
            at += 1;
        }
        (at < self.len()).then_some(at)
    }

    fn contains_any(&self, set: &str) -> bool {
        self.find_any(set).is_some()
    }

    fn contains_only(&self, set: &str) -> bool {
        self.trim_start_any(set).is_empty()
    }

    #[inline(never)]
    fn count_any(&self, set: &str) -> usize {
        let mut count = 0;
        for &byte in self.as_bytes() {
            count += usize::from(is_in(set, byte));
        }
        count
    }

    #[inline(never)]
    fn starts_with_any(&self, set: &str) -> bool {
        matches!(self.as_bytes(), [first, ..] if is_in(set, *first))
    }

    #[inline(never)]
    fn ends_with_any(&self, set: &str) -> bool {
        matches!(self.as_bytes(), [.., last] if is_in(set, *last))
    }

    #[inline(never)]
    fn trim_start_any(&self, set: &str) -> &str {
        let mut start = 0;
        while start < self.len() && is_in(set, self.as_bytes()[start]) {
            start += 1;
        }
        split_at(self, start).1
    }

    #[inline(never)]
    fn trim_end_any(&self, set: &str) -> &str {
        let mut end = self.len();
        while end > 0 && is_in(set, self.as_bytes()[end - 1]) {
            end -= 1;
        }
        split_at(self, end).0
    }

    fn trim_any(&self, set: &str) -> &str {
        self.trim_start_any(set).trim_end_any(set)
    }

    #[inline(never)]
    fn before_any(&self, set: &str) -> &str {
        split_at(self, self.find_any(set).unwrap_or(self.len())).0
    }

    #[inline(never)]
    fn after_last_any(&self, set: &str) -> &str {
        let mut start = self.len();
        while start > 0 && !is_in(set, self.as_bytes()[start - 1]) {
            start -= 1;
        }
        split_at(self, start).1
    }

    #[inline(never)]
    fn split_once_any(&self, set: &str) -> Option<(&str, &str)> {
        let (before, rest) = split_at(self, self.find_any(set)?);
        Some((before, split_at(rest, 1).1))
    }

    fn split_any(&self, set: &'static str) -> Split<'_> {
        Split { rest: Some(self), set }
    }
}

fn is_in(set: &str, byte: u8) -> bool {
    debug_assert!(set.is_ascii());
    set.as_bytes().contains(&byte)
}

/// [`str::split_at`] as a call, so that its checks are compiled once.
#[inline(never)]
fn split_at(text: &str, at: usize) -> (&str, &str) {
    text.split_at(at)
}

/// The iterator of [`AsciiSearch::split_any`].
pub(crate) struct Split<'a> {
    /// The text that has not been given out. It is `None` after the last part.
    rest: Option<&'a str>,
    set: &'static str,
}

impl<'a> Iterator for Split<'a> {
    type Item = &'a str;

    #[inline(never)]
    fn next(&mut self) -> Option<&'a str> {
        let rest = self.rest.take()?;
        let Some((part, after)) = rest.split_once_any(self.set) else { return Some(rest) };
        self.rest = Some(after);
        Some(part)
    }
}

#[cfg(test)]
mod tests {
    use super::AsciiSearch;

    #[test]
    fn each_search_agrees_with_the_standard_one() {
        let set = ",;";
        let pattern = [',', ';'];
        for text in ["", ",", ";,", "é", "é,ü", ",é;;ü,", "a;"] {
            assert_eq!(text.find_any(set), text.find(pattern));
            assert_eq!(text.count_any(set), text.matches(pattern).count());
            assert_eq!(text.contains_only(set), text.chars().all(|c| pattern.contains(&c)));
            assert_eq!(text.starts_with_any(set), text.starts_with(pattern));
            assert_eq!(text.ends_with_any(set), text.ends_with(pattern));
            assert_eq!(text.trim_any(set), text.trim_matches(pattern));
            assert_eq!(Some(text.before_any(set)), text.split(pattern).next());
            assert_eq!(Some(text.after_last_any(set)), text.rsplit(pattern).next());
            assert!(text.split_any(set).eq(text.split(pattern)), "{text}");
        }
    }
}
