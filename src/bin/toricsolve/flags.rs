//! The library's messages name options. The command's users know them as flags.

const MENTION: &str = "he option `";

/// Turns "the option `max_memory`" into "--max-memory", and "the option `count` = full" into "--count full".
pub fn with_flags(message: &str) -> String {
    let (mut done, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once(MENTION)
        && let Some((before, (name, after))) = before.strip_suffix(['t', 'T']).zip(after.split_once('`'))
    {
        let flag = format!("--{}", name.replace('_', "-"));
        let (flag, after) = match (name, after.strip_prefix(" = ")) {
            ("filter", Some(value)) => ("--".into(), value),
            ("filter", None) => ("--real or --positive".into(), after),
            ("exact", Some(value)) => (flag + "=", value),
            (_, Some(value)) => (flag + " ", value),
            (_, None) => (flag, after),
        };
        done.extend([before, &flag]);
        rest = after;
    }
    done + rest
}

#[cfg(test)]
mod tests {
    use super::with_flags;

    #[test]
    fn options_become_flags() {
        for (message, expected) in [
            ("raise it with the option `max_memory`", "raise it with --max-memory"),
            ("The option `count` = full, or the option `noise` = 1e-4.", "--count full, or --noise 1e-4."),
            ("try the option `filter` = real", "try --real"),
            ("the option `exact` = parametrization", "--exact=parametrization"),
            ("the option `open", "the option `open"),
        ] {
            assert_eq!(with_flags(message), expected);
        }
    }
}
