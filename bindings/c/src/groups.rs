//! The numbers by which C knows clause groups. They count from 1 and are never used again.

use std::collections::HashMap;

use qsplit::Group;

use crate::formula::Formula;
use crate::{Result, require};

#[derive(Default)]
pub(crate) struct Groups {
    by_id: HashMap<u32, Group>,
    ids: HashMap<Group, u32>,
    last_id: u32,
    open: Option<Group>,
}

impl Groups {
    pub(crate) fn add(&mut self, formula: &mut Formula) -> Result<u32> {
        self.last_id = self.last_id.checked_add(1).ok_or("the group numbers are used up")?;
        let group = formula.edit().add_group();
        self.by_id.insert(self.last_id, group);
        self.ids.insert(group, self.last_id);
        Ok(self.last_id)
    }

    pub(crate) fn delete(&mut self, id: u32, formula: &mut Formula) -> Result {
        let group = self.get(id)?;
        // The clauses that follow would silently stay for good.
        require(self.open != Some(group), "the group is open; close it first")?;
        self.by_id.remove(&id);
        self.ids.remove(&group);
        Ok(formula.edit().delete_group(group)?)
    }

    pub(crate) fn get(&self, id: u32) -> Result<Group> {
        self.by_id.get(&id).copied().ok_or_else(|| format!("there is no group {id}").into())
    }

    /// Of those that have not been deleted.
    pub(crate) fn ids(&self, groups: &[Group]) -> Vec<u32> {
        groups.iter().filter_map(|group| self.ids.get(group).copied()).collect()
    }

    pub(crate) fn open(&self) -> Option<Group> {
        self.open
    }

    pub(crate) fn open_id(&self) -> u32 {
        self.open.map_or(0, |group| self.ids[&group])
    }

    pub(crate) fn set_open(&mut self, id: u32) -> Result {
        require(self.open.is_none(), "a group is open already; close it first")?;
        self.open = Some(self.get(id)?);
        Ok(())
    }

    pub(crate) fn close(&mut self, id: u32) -> Result {
        require(self.open.take() == Some(self.get(id)?), "the group is not open")
    }
}
