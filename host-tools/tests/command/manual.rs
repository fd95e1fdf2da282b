//! The parts of the manual that come from the code.

use std::{env, fmt::Write, fs, path::Path};

use glow75::{
    Layout,
    protocol::{
        Profile,
        settings::{Setting, Settings, table},
    },
};

use crate::rig::Rig;

const MARK: &str = "<!-- The rest is made from the settings table: UPDATE_DOCS=1 cargo test -p glow75 manual -->\n";

fn page(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../docs")
        .join(name)
}

fn default_of(setting: &Setting) -> String {
    match Profile::ALL.map(|profile| Settings::defaults(profile).text(setting)) {
        [cube, ..] if cube.is_empty() => "none".into(),
        [cube, wall, quad] if cube == wall && cube == quad => cube,
        by_profile => by_profile.join(" / "),
    }
}

fn reference() -> String {
    let mut text = String::from("\n| Setting | Takes | Default | Meaning |\n|---|---|---|---|\n");
    let row = |setting: &Setting, name: &str, default: &str| {
        format!(
            "| `{name}` | {} | {default} | {} |\n",
            setting.accepted(),
            setting.help
        )
    };
    for setting in table::all().filter(|setting| !setting.name.starts_with('j')) {
        text += &row(setting, setting.name, &default_of(setting));
    }
    let first = table::PORTS[0];
    for setting in table::all().filter(|setting| setting.name.starts_with("j1.")) {
        let default = if [first.x, first.y].contains(setting) {
            "below".into()
        } else {
            default_of(setting)
        };
        text += &row(setting, &setting.name.replace("j1", "jN"), &default);
    }
    text += "\nThe default `x`, `y` of each connector that a profile drives:\n\n| Profile | J1 | J2 | J3 | J4 | J5 | J6 | J7 | J8 |\n";
    text += "|---|---|---|---|---|---|---|---|---|\n";
    for profile in Profile::ALL {
        let defaults = Settings::defaults(profile);
        let place = |(connector, port): (usize, &table::Port)| match profile
            .connectors()
            .contains(&connector)
        {
            true => format!("{}, {}", defaults.text(&port.x), defaults.text(&port.y)),
            false => String::new(),
        };
        writeln!(
            text,
            "| {profile} | {} |",
            (1..)
                .zip(&table::PORTS)
                .map(place)
                .collect::<Vec<_>>()
                .join(" | ")
        )
        .unwrap();
    }
    text
}

#[test]
fn the_settings_reference_is_that_of_the_table() {
    let text = fs::read_to_string(page("settings.md")).unwrap();
    let (prose, written) = text.split_once(MARK).unwrap();
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(page("settings.md"), [prose, MARK, &reference()].concat()).unwrap();
    } else {
        assert_eq!(
            written,
            reference(),
            "run UPDATE_DOCS=1 cargo test -p glow75 manual"
        );
    }
}

#[test]
fn every_layout_in_the_manual_is_valid() {
    let text = fs::read_to_string(page("layouts.md")).unwrap();
    let examples = text
        .split("```toml\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let layouts: Vec<_> = examples
        .map(|example| Layout::from_toml(example).unwrap())
        .collect();
    assert!(layouts.len() >= 2);
}

#[test]
fn the_man_page_and_the_completions_know_the_flags_of_each_command() {
    let rig = Rig::new();
    assert!(rig.run("man").contains(r"keep\-identity"));
    assert!(rig.run("completions zsh").contains("--keep-identity"));
}
