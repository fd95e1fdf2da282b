//! Lays a card's ports out on its canvas as a grid.

use glow75_protocol::settings::{BadValue, Setting, Settings, table};

/// The profile's first `ports`, in reading order with `across` in a row. The others are off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tiling {
    pub ports: usize,
    pub across: usize,
}

impl Tiling {
    /// The grid that the settings have, unless someone has placed the ports otherwise.
    pub fn of(settings: &Settings) -> Option<Self> {
        let most = settings.profile().connectors().len();
        let mut all =
            (1..=most).flat_map(|ports| (1..=ports).map(move |across| Self { ports, across }));
        all.find(|tiling| {
            let mut tiled = settings.clone();
            tiling.apply(&mut tiled).is_ok() && tiled == *settings
        })
    }

    /// Sets the canvas, and each port's place on it, for the panels that the settings describe.
    pub fn apply(self, settings: &mut Settings) -> Result<(), BadValue> {
        let value = |setting: Setting| settings.number(&setting) as usize;
        let (width, height) = (
            value(table::PANEL_WIDTH) * value(table::PANEL_CHAIN),
            value(table::PANEL_HEIGHT),
        );
        let across = self.across.min(self.ports);
        let mut values = vec![
            (table::CANVAS_WIDTH, across * width),
            (table::CANVAS_HEIGHT, self.ports.div_ceil(across) * height),
        ];
        for (n, connector) in settings.profile().connectors().iter().enumerate() {
            let port = table::PORTS[connector - 1];
            values.push((port.enabled, (n < self.ports).into()));
            if n < self.ports {
                // A port that is upside down keeps its shape, and so may stay as it is.
                let rotation = value(port.rotation) / 2 * 180;
                values.extend([
                    (port.x, n % across * width),
                    (port.y, n / across * height),
                    (port.rotation, rotation),
                ]);
            }
        }
        values
            .into_iter()
            .try_for_each(|(setting, value)| settings.set(&setting, &value.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::Profile;

    use super::*;

    #[test]
    fn the_defaults_of_every_profile_are_a_grid_until_a_port_is_moved() {
        let found = Profile::ALL.map(|profile| {
            Tiling::of(&Settings::defaults(profile)).map(|grid| (grid.ports, grid.across))
        });
        assert_eq!(found, [Some((6, 6)), Some((8, 2)), Some((4, 2))]);
        let mut settings = Settings::defaults(Profile::Cube);
        settings.set(&table::PORTS[1].x, "0").unwrap();
        assert_eq!(Tiling::of(&settings), None);
    }

    #[test]
    fn a_grid_sizes_the_canvas_and_turns_spare_ports_off() {
        let mut settings = Settings::defaults(Profile::Wall);
        Tiling {
            ports: 5,
            across: 3,
        }
        .apply(&mut settings)
        .unwrap();
        let [.., j5, j6, _, _] = table::PORTS;
        let values = [
            table::CANVAS_WIDTH,
            table::CANVAS_HEIGHT,
            j5.x,
            j5.y,
            j6.enabled,
        ]
        .map(|setting| settings.text(&setting));
        assert_eq!(values, ["192", "64", "64", "32", "off"]);
    }
}
