//! Pipes, signals and the programs that a project names.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::Desk;

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::new();
    for (line, code) in [
        ("check sample:students", 1),
        ("rewrite sample:students", 0),
        ("completions zsh", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(line).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(code), &[][..]),
            "{line}"
        );
    }
}

#[test]
fn a_project_starts_no_program_without_trust() {
    let desk = Desk::new();
    desk.write("p.ron", r#"(version: 1, ontologies: ["students.ofn"], reasoners: ["rl", "classify+cmd:touch ran"])"#);
    for command in ["check", "compare"] {
        desk.refuses(
            &format!("{command} p.ron"),
            &["p.ron", "cmd:touch ran", "--trust"],
        );
    }
    for line in [
        "check p.ron --reasoner rl",
        "rewrite p.ron",
        "inspect p.ron",
    ] {
        assert_ne!(desk.run(line).code, 2, "{line}");
    }
    assert!(!desk.path("ran").exists());
    desk.run("check p.ron --trust");
    assert!(desk.path("ran").exists());
}

#[test]
fn an_interrupt_stops_the_reasoner_and_keeps_the_old_report() {
    let desk = Desk::new();
    desk.write(
        "hang.sh",
        "echo $$ > pid.new; mv pid.new pid; exec sleep 100",
    );
    desk.write("report.html", "old");
    let mut command =
        desk.command("check sample:students --reasoner 'cmd:sh hang.sh' --report report.html");
    let child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let start = Instant::now();
    while !desk.path("pid").exists() && start.elapsed() < Duration::from_secs(60) {
        std::thread::sleep(Duration::from_millis(20));
    }
    let signal = |name: &str, pid: &str| {
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {pid}")])
            .output()
            .unwrap()
            .status
            .success()
    };
    assert!(signal("INT", &child.id().to_string()));
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(!String::from_utf8_lossy(&output.stdout).contains("✓ complete"));
    assert!(
        !signal("0", desk.read("pid").trim()),
        "the reasoner outlived Lacuna"
    );
    assert_eq!(desk.read("report.html"), "old");
}
