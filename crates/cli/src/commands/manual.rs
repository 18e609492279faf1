//! `nodekin manual` and `nodekin completions`, both made from the definition of the arguments.

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use nodekin_experiment::Result;

use crate::arguments::Arguments;
use crate::output;

pub fn completions(shell: Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "nodekin", &mut script);
    output::write(|out| out.write_all(&script))
}

/// One page, with a section for each command.
pub fn page() -> Result<()> {
    let program = Arguments::command().disable_help_subcommand(true);
    output::write(|out| {
        let top = Man::new(program.clone());
        for section in [
            Man::render_title,
            Man::render_name_section,
            Man::render_synopsis_section,
            Man::render_options_section,
        ] {
            section(&top, out)?;
        }
        let nested = program.get_subcommands().flat_map(|command| {
            let inner = command
                .get_subcommands()
                .map(|inner| (format!("{} {}", command.get_name(), inner.get_name()), inner));
            inner.chain((!command.has_subcommands()).then(|| (command.get_name().to_owned(), command)))
        });
        for (name, command) in nested {
            let (man, mut text) = (Man::new(command.clone().bin_name(format!("nodekin {name}"))), Vec::new());
            for section in
                [Man::render_description_section, Man::render_synopsis_section, Man::render_options_section]
            {
                section(&man, &mut text)?;
            }
            write!(
                out,
                ".SH \"NODEKIN {}\"\n{}",
                name.to_uppercase(),
                String::from_utf8_lossy(&text).replace(".SH ", ".SS ")
            )?;
            command.get_after_help().map_or(Ok(()), |examples| writeln!(out, ".PP\n.nf\n{examples}\n.fi"))?;
        }
        writeln!(
            out,
            ".SH \"EXIT STATUS\"\n0 on success, 2 for a wrong call, config or input, and 1 for anything else."
        )
    })
}
