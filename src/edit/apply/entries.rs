//! The entries of an object, some of which spreads or copies may give.

use alloc::{string::String, vec};

use hashbrown::{HashMap, HashSet};

use super::{Applier, References, Spot};
use crate::edit::patch::Anchor;
use crate::edit::{Change, Member, Reference, Written};
use crate::error::Result;
use crate::ser::Data;
use crate::value::Value;

impl<'a, 's> Applier<'a, 's> {
    pub(super) fn entries(
        &mut self,
        old: &Written<'s>,
        members: &[Member],
        copied: Option<&'a Value>,
    ) -> Result<bool> {
        // The last spread that stays and gives a key, and the last that has given it and goes.
        let (mut givers, mut written_out) = (HashMap::new(), HashMap::new());
        let keys: HashSet<&str> =
            old.spreads().take(1).flat_map(|_| members).map(|member| member.key(old)).collect();
        for spread in old.spreads() {
            match self
                .outcome(spread)
                .and_then(Value::as_object)
                .filter(|map| map.keys().all(|key| keys.contains(key.as_str())))
            {
                Some(map) => {
                    givers.extend(map.iter().map(|(key, value)| (key.as_str(), (spread, value))))
                }
                None => {
                    self.patch.remove(spread, true);
                    written_out.extend(
                        self.before
                            .get(&spread.id)
                            .and_then(Value::as_object)
                            .into_iter()
                            .flatten()
                            .map(|(key, _)| (key.as_str(), spread)),
                    );
                }
            }
        }
        let after = |spread| Some(Spot { anchor: Anchor::After(spread), prefix: String::new() });
        let mut spot = Spot::first(old, members);
        for member in members {
            let (key, written) = (member.key(old), member.written(old));
            let (giver, inherited) =
                (givers.get(key).copied(), copied.and_then(|group| group.get(key)));
            let is_own = |written: &&Written<'s>| {
                written.site().is_some_and(|site| {
                    giver.is_none_or(|(spread, _)| spread.start() < site.node.start())
                })
            };
            if let Some(written) = written.filter(is_own) {
                if !self
                    .value(written, &member.change, inherited)
                    .map_err(|error| error.in_key(key))?
                {
                    return Ok(false);
                }
                spot = Spot::after(written).or(Spot::end_of(old));
                continue;
            }
            let is_left = matches!(member.change, Change::Follow) && !written_out.contains_key(key);
            if is_left
                || giver
                    .map(|(_, value)| value)
                    .or(inherited)
                    .is_some_and(|value| member.is_met_by(old, value))
            {
                spot = giver.and_then(|(spread, _)| after(spread)).or(spot);
                continue;
            }
            let spread = giver.map(|(spread, _)| spread).or(written_out.get(key).copied());
            let data = match (written, spread) {
                (Some(written), None) if old.spreads().next().is_none() => {
                    spot = Spot::end_of(old);
                    let Some(data) = self.overriding(written, &member.change, "")? else {
                        return Ok(matches!(member.change, Change::Keep));
                    };
                    data
                }
                (Some(written), Some(spread)) if giver.is_some() => self
                    .overriding(written, &member.change, spread.text())?
                    .unwrap_or_else(|| member.result(old)),
                _ => member.result(old),
            };
            written
                .into_iter()
                .flat_map(|written| &written.sites)
                .for_each(|site| _ = self.remove_site(*site, true));
            spot = spread.and_then(after).or(spot);
            let Some(Spot { anchor, prefix }) = spot.clone() else { return Ok(false) };
            match self.speller.entry(key, true, &data, &self.speller.beside(anchor)) {
                Ok(entry) => self.patch.insert(anchor, prefix + &entry),
                // As pairs, the whole map may be one that the format can hold.
                Err(_) if self.speller.options.map_pairs => return Ok(false),
                Err(error) => return Err(error.in_key(key)),
            }
        }
        Ok(true)
    }

    fn overriding(
        &self,
        member: &Written<'s>,
        change: &Change,
        start: &str,
    ) -> Result<Option<Data>> {
        let reference = Reference { start, keys: vec![&member.key] };
        match self.references {
            References::Override => {
                self.speller.language.overriding(&reference, member, change, self.speller)
            }
            _ => Ok(None),
        }
    }
}
