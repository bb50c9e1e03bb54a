//! Connected components (union-find), by which quantifiers are moved inwards.

pub(crate) struct Components {
    parents: Vec<u32>,
}

impl Components {
    pub(crate) fn new(len: usize) -> Components {
        Components { parents: (0..len as u32).collect() }
    }

    /// The smallest member of the component of `item`.
    pub(crate) fn find(&mut self, mut item: usize) -> usize {
        while self.parents[item] as usize != item {
            self.parents[item] = self.parents[self.parents[item] as usize];
            item = self.parents[item] as usize;
        }
        item
    }

    /// Tells whether the two were apart.
    pub(crate) fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b) as u32;
        a != b
    }
}
