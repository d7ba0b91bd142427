//! `usrc forth`.

use crate::support::{Folder, Outcome};

fn piped(arguments: &str, input: &str) -> Outcome {
    let arguments: Vec<&str> = ["forth"].into_iter().chain(arguments.split_whitespace()).collect();
    Folder::with(&[("words.fs", ": square dup * ;")]).call(&arguments, input)
}

#[test]
fn the_text_chooses_the_vocabulary_unless_a_flag_does() {
    assert_eq!(piped("", "1 2 < .").ok(), "1\n");
    assert_eq!(piped("", "1 2 < .\n: a ;").ok(), "-1 \n");
    assert_eq!(piped("--forth standard", "1 2 < .").ok(), "-1 \n");
    assert_eq!(piped("words.fs", "7 square .").ok(), "49 \n");
}

#[test]
fn definitions_and_the_stack_last_from_line_to_line() {
    assert_eq!(piped("", "% cube\nDUP DUP * *\n;\n3\ncube 5 NEG\n").ok(), "<2> 27 -5\n");
    assert_eq!(piped("", "code low { x -- x }\n ld h,0\nend-code\n258 low .").ok(), "2 \n");
}

#[test]
fn it_survives_every_kind_of_error() {
    let input =
        "7\n: a frob ;\na\n: b begin frame again ; b\n.\ndrop\n1 throw\nhere 0 ! : c 6 ; c .";
    let parts =
        ["`frob` is not", "<line 3>", "`b` was still running", "too few cells", "exception 1"];
    assert_eq!(piped("", input).fails(1, &parts).stdout, "7 \n6 \n");
    piped("", ": open 1").fails(1, &["ended within a definition"]);
}

#[test]
fn a_test_is_checked_at_once() {
    piped("", "T{ 1 2 + -> 4 }T").fails(1, &["the test gave 3, not 4"]);
}

#[test]
fn keys_come_from_the_following_lines_and_bye_ends_it() {
    assert_eq!(piped("", "key . key .\nA\nbye\n3 .").ok(), "65 13 \n");
}

#[test]
#[ignore = "needs tmux"]
fn a_terminal_has_completion_history_the_stack_and_ctrl_c() {
    let folder = Folder::with(&[]);
    let script = r#"
        tmux() { command tmux -S socket "$@"; }
        shows() { for _ in $(seq 300); do tmux capture-pane -p | grep -qF "$1" && return; sleep 0.1; done
                  tmux capture-pane -p; tmux kill-server; exit 1; }
        tmux new-session -d "trap : INT; XDG_STATE_HOME=$PWD/state '$1' forth; echo left; sleep 60"
        shows '>'
        tmux send-keys '2 3' Enter;              shows '<2> 2 3'
        tmux send-keys ': quadruple 4 * ; ' Enter;   shows '* ;'
        tmux send-keys 'quadr' Tab Enter;        shows '<2> 2 12'
        tmux send-keys Up Enter;                 shows '<2> 2 48'
        tmux send-keys ': spin 111 3 * . begin again ; spin' Enter;  shows 333
        tmux send-keys C-c;                      shows '`spin` was interrupted'
        tmux send-keys '111 4 * . key' Enter;    shows 444
        tmux send-keys C-c;                      shows 'input was interrupted'
        tmux send-keys '222 quadruple .' Enter;  shows 888
        tmux send-keys C-d;                      shows left
        tmux kill-server
    "#;
    folder.program("sh", &["-c", script, "sh", env!("CARGO_BIN_EXE_usrc")], "").ok();
    assert!(folder.text("state/usrc/forth-history").contains(": quadruple 4 * ;"));
}
