//! What make would do with its variables. Nothing is built.

use std::process::Command;

/// The commands that lead to a bitstream, or make's complaint.
fn plan(variables: &[&str]) -> Result<String, String> {
    let output = Command::new("make")
        .args(["--dry-run", "--always-make", "top.bit"])
        .args(variables)
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
        .env_clear()
        .envs(std::env::vars_os().filter(|(name, _)| name == "PATH"))
        .output()
        .expect("make is installed");
    match output.status.success() {
        true => Ok(String::from_utf8(output.stdout).unwrap()),
        false => Err(String::from_utf8(output.stderr).unwrap()),
    }
}

#[test]
fn the_receive_delay_reaches_the_gateware_and_the_summary() {
    for (variables, steps) in [
        (&[][..], 50),
        (&["RX_DELAY=0"], 0),
        (&["RX_DELAY=127"], 127),
    ] {
        let plan = plan(variables).unwrap();
        assert!(plan.contains(&format!("--rx-delay {steps} ")), "{plan}");
        assert!(plan.contains(&format!("receive delay {steps},")), "{plan}");
    }
}

#[test]
fn a_receive_delay_out_of_range_stops_make_at_once() {
    for value in ["128", "-1", "2ns", "40 50", "%", ""] {
        let complaint = plan(&[&format!("RX_DELAY={value}")]).unwrap_err();
        let expected = format!("RX_DELAY={value} is no receive delay. Give 0 to 127");
        assert!(complaint.contains(&expected), "{complaint}");
    }
}

#[test]
fn each_board_has_its_clock_route_and_its_boot_rate_checked() {
    for (board, input) in [("6.1", "PCLKT60"), ("7.0", "PCLKT60"), ("8.2", "PCLKT71")] {
        let plan = plan(&[&format!("BOARD={board}")]).unwrap();
        for step in [&format!("--rx-clk-input {input}"), "check-boot-rate"] {
            assert!(plan.contains(step), "no {step} in {plan}");
        }
    }
}

#[test]
fn the_label_names_the_board_and_the_profile_that_are_built() {
    let plan = plan(&["BOARD=8.2", "PROFILE=Wall"]).unwrap();
    let step = "label build/seed-1/top.bit.new --board 8.x --profile wall --verilog build/top.v";
    assert!(plan.contains(step), "{plan}");
}
