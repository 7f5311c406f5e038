//! `fuzz` on our own engines.

use serde_json::Value;

use crate::mentre_in;

/// The report of a campaign that must find nothing.
fn campaign(options: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    // A busy machine must not pass for a hang.
    let answer = mentre_in(folder.path(), &format!("fuzz --json --timeout 30s {options}"), b"");
    let saved: Vec<_> = walkdir::WalkDir::new(folder.path()).into_iter().flatten().collect();
    let shrunk = saved.iter().filter(|entry| entry.path().to_string_lossy().contains("shrunk"));
    let shrunk: String = shrunk.map(|entry| std::fs::read_to_string(entry.path()).unwrap()).collect();
    assert_eq!(answer.exit, Some(0), "{shrunk}\n{:#}\n{}", answer.json()["findings"], answer.stderr);
    answer.json()
}

#[test]
fn the_engines_agree_on_thousands_of_programs_that_reach_everything() {
    let report = campaign("--count 3000");
    assert_eq!(report["programs"], 3000);
    assert!(report["inconclusive"].as_u64().unwrap() < 60, "{}", report["inconclusive"]);
    for topic in ["rules", "instructions", "optimisations", "side_exits"] {
        let unreached: Vec<_> =
            report[topic].as_object().unwrap().iter().filter(|(_, count)| **count == 0).collect();
        assert!(unreached.is_empty(), "{topic} never reached: {unreached:?}");
    }
    for limit in ["integer-size", "call-depth"] {
        assert!(report["limits"][limit].as_u64().unwrap() > 50, "{}", report["limits"]);
    }
    for reason in mentre_outcome::Reason::ALL {
        assert!(report["outcomes"][format!("stuck: {reason}")].is_u64(), "never stuck with {reason}");
    }
}

#[test]
fn periodic_loops_meet_every_kind_of_rule_and_the_longest_are_sampled() {
    let report = campaign("--count 300 --periodic-share 100");
    for (name, count) in report["optimisations"].as_object().unwrap() {
        assert!(!name.contains("rule") || *count != 0, "no {name}");
    }
    assert!(report["outcomes"]["sampled"].as_u64() > Some(4), "{}", report["outcomes"]);
    crate::mentre("fuzz --periodic-share 50 --without periodic").assert_refusal(2, "leaves out");
    crate::mentre("fuzz --against 'true {}' --with astronomic")
        .assert_refusal(2, "only `fuzz` on our engines");
}

#[test]
fn the_report_depends_on_the_seed_and_not_on_the_jobs() {
    let alone = campaign("--count 60 --without astronomic --seed 5 --jobs 1");
    assert_eq!(alone, campaign("--count 60 --without astronomic --seed 5 --jobs 3"));
    assert_ne!(alone["rules"], campaign("--count 60 --without astronomic --seed 6 --jobs 1")["rules"]);
}

#[test]
fn shards_add_up_to_the_whole() {
    let whole = campaign("--count 50 --seed 1");
    for indices in [[1, 2, 3], [0, 1, 2]] {
        let shards = indices.map(|index| campaign(&format!("--count 50 --seed 1 --shard {index}/3")));
        let sum =
            |pointer: &str| shards.iter().filter_map(|shard| shard.pointer(pointer)?.as_u64()).sum::<u64>();
        assert_eq!(sum("/programs"), 50);
        for (rule, count) in whole["rules"].as_object().unwrap() {
            assert_eq!(*count, sum(&format!("/rules/{}", rule.replace('/', "~1"))), "{rule}");
        }
    }
}

#[test]
fn a_mode_narrows_the_languages() {
    let report = campaign("--count 20 --pass name");
    assert_eq!(report["languages"], serde_json::json!({"small": 20}));
    crate::mentre("fuzz --lang nat --scope dynamic").assert_refusal(2, "`nat` has no such");
    crate::mentre("fuzz --shard 4/3").assert_refusal(2, "I at most N");
}

#[test]
fn a_switch_narrows_the_languages() {
    assert_eq!(campaign("--count 20 --integers wrap32")["languages"], serde_json::json!({"while": 20}));
    crate::mentre("fuzz --lang lw --division floor").assert_refusal(2, "--division belongs to `while`");
    crate::mentre("fuzz --against 'true {}' --with dialects").assert_refusal(2, "has one dialect");
}

#[cfg(target_os = "linux")]
#[test]
fn a_dead_worker_is_a_finding_and_the_campaign_goes_on() {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    use rustix::process::{Pid, Signal, kill_process};

    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(crate::BINARY);
    command.args("fuzz --json --jobs 1 --count 400 --keep-going".split(' ')).current_dir(&folder);
    let fuzz = command.stdout(Stdio::piped()).spawn().unwrap();
    let worker = loop {
        let threads = std::fs::read_dir(format!("/proc/{}/task", fuzz.id())).unwrap().flatten();
        let mut children = threads.flat_map(|thread| std::fs::read_to_string(thread.path().join("children")));
        match children.find_map(|list| list.trim().parse().ok()) {
            Some(worker) => break Pid::from_raw(worker).unwrap(),
            None => std::thread::sleep(Duration::from_millis(2)),
        }
    };
    kill_process(worker, Signal::KILL).unwrap();

    let ended = fuzz.wait_with_output().unwrap();
    let report: Value = serde_json::from_slice(&ended.stdout).unwrap();
    assert_eq!(
        (ended.status.code(), &report["programs"], &report["disagreements"]),
        (Some(1), &400.into(), &1.into())
    );
    let finding = &report["findings"][0];
    assert!(finding["engines"][0]["error"].as_str().unwrap().contains("SIGKILL"), "{finding}");
    assert!(folder.path().join(finding["file"].as_str().unwrap()).exists());
}
