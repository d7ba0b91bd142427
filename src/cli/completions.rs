//! `usrc completions` and `usrc man`: what is generated from the command line's definition.

use std::io;

use clap_complete::Shell;
use clap_mangen::Man;

use super::console;
use super::failure::Failure;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  usrc completions bash > ~/.local/share/bash-completion/completions/usrc"
)]
pub struct Args {
    shell: Shell,
}

pub fn print_script(args: &Args, mut command: clap::Command) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "usrc", &mut script);
    console::print(script)
}

pub fn print_manual(command: clap::Command) -> Result<(), Failure> {
    console::print(manual(command).map_err(|error| Failure::usage(error.to_string()))?)
}

/// One page, with a section for each subcommand.
fn manual(command: clap::Command) -> io::Result<Vec<u8>> {
    let mut command = command.disable_help_subcommand(true);
    let subcommands: Vec<clap::Command> = command.get_subcommands().cloned().collect();
    command.build();
    let mut page = Vec::new();
    let man = Man::new(command);
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    man.render_extra_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).replace(".SH EXTRA", ".SH EXAMPLES");
    for mut subcommand in subcommands {
        subcommand = subcommand.disable_help_flag(true);
        subcommand.build();
        let name = format!("usrc {}", subcommand.get_name());
        page.push_str(&format!(".SH \"{}\"\n", name.to_uppercase()));
        let has_examples = subcommand.get_after_help().is_some();
        let man = Man::new(subcommand.bin_name(name));
        let mut section = Vec::new();
        man.render_synopsis_section(&mut section)?;
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;
        if has_examples {
            man.render_extra_section(&mut section)?;
        }
        let section = String::from_utf8_lossy(&section).replace(".SH EXTRA", ".PP");
        page.push_str(&section.replace(".SH ", ".SS "));
    }
    Ok(page.into_bytes())
}
