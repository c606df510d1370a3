//! The formatter. `laws::formatting_holds` also runs on every other text of the suite.

use nesl::Format::{Block, Heredoc, Jspl, Les, Nesl, Para};
use nesl::Options;

use crate::support::generate::{self, pick};
use crate::support::{data, laws, seeds, wrapped, write};

#[test]
fn layout_changes_and_choices_stay() {
    let table = [
        (
            Nesl,
            "\u{feff}\n\na=[ 1,2, ]   // c  \r\n\r\n\r\ns=(: // d\r\n|x \r\n        )\r\n",
            "\u{feff}a = [1, 2,]   // c\r\n\r\ns = (: // d\r\n    |x \r\n)\r\n",
        ),
        (
            Nesl,
            "l=[{\na=1\n# end\n},{...$x.y}]\nx={y={ }}",
            "l = [{\n    a = 1\n    # end\n}, { ...$x.y }]\nx = { y = {} }\n",
        ),
        (
            Para,
            "g->::const int{a is-(1+2)/* c */*3}\nt::time? is 2024-10-15\n(t)?",
            "g -> :: const int { a is -(1+2)/* c */*3 }\nt :: time? is 2024-10-15\n(t) ?\n",
        ),
        (
            Jspl,
            "f( 1,2 );a :\n[ C:]\n\"b\":{c:$d  + 1}",
            "f(1, 2); a:\n  [C:]\n\"b\": { c: $d + 1 }\n",
        ),
        (
            Les,
            "@[ a ]fn f( x,y )\n{\nif (x>1&&\ny.z) {\nreturn (- x) ;\n};\n};",
            "@[a] fn f(x, y)\n{\n    if (x>1 &&\n            y.z) {\n        return (-x);\n    };\n};\n",
        ),
        (Les, "a={\n. s='''x\n.  y\n\nz''';\n};", "a = {\n    s = '''x\n     y\n\n    z''';\n};\n"),
        (
            Block,
            &format!("  Hi.  \n\n\n{}Bye", wrapped("{\n\n\na=[\n-«x»  \n-(\n«y»\n)\n]\n}")),
            &format!(
                "  Hi.  \n\n\n{}Bye",
                wrapped("{\n\n  a = [\n    - «x»\n    - (\n      «y»\n    )\n  ]\n}")
            ),
        ),
        (
            Heredoc,
            " Hi\n#!nesl [@x: ab] \na=\"1\"\nb  =<<'EOT_ab'\n  x \nEOT_ab\n#!end_ab",
            " Hi\n#!nesl [@x: ab]\na = \"1\"\nb = <<'EOT_ab'\n  x \nEOT_ab\n#!end_ab\n",
        ),
    ];
    for (format, text, formatted) in table {
        assert_eq!(nesl::format(format, text).unwrap(), formatted);
        laws::formatting_holds(format, text);
    }
}

#[test]
fn an_operator_without_blanks_stays_as_it_is() {
    let table = [
        (Les, "zone   = us-east-1;", "zone = us-east-1;\n"),
        (Les, "a=b*c+ d/-e;", "a = b*c + d/-e;\n"),
        (Para, "a is 1+2 *3\nb is g -> a*2", "a is 1+2 * 3\nb is g -> a*2\n"),
        (Para, "b is g->a*2", "b is g -> a * 2\n"),
        (Jspl, "a:[1]+[2]  +[3]", "a: [1]+[2] + [3]\n"),
    ];
    for (format, text, formatted) in table {
        assert_eq!(nesl::format(format, text).unwrap(), formatted);
        laws::formatting_holds(format, text);
    }
}

#[test]
fn all_lines_of_a_block_comment_move_together() {
    let table = [
        (
            Para,
            "g -> {\n/* c\n * d\n */\nx is 1\n}\n",
            "g -> {\n    /* c\n     * d\n     */\n    x is 1\n}\n",
        ),
        (Les, "\ta = 1; /* c\r\n\r\n\t  d\r\ne */\r\n", "a = 1; /* c\r\n\r\n  d\r\ne */\r\n"),
    ];
    for (format, text, formatted) in table {
        assert_eq!(nesl::format(format, text).unwrap(), formatted);
        laws::formatting_holds(format, text);
    }
}

#[test]
fn any_indentation_becomes_the_canonical_one() {
    for format in [Nesl, Para, Jspl, Les, Block] {
        for mut rng in seeds(200) {
            let Ok(canonical) = write(format, &generate::object(&mut rng, 3)) else { continue };
            let messy: String = canonical
                .split_inclusive('\n')
                .flat_map(|line| {
                    [pick(&mut rng, &["", " ", "       "]), line.trim_start_matches(' ')]
                })
                .collect();
            assert_eq!(nesl::format(format, &messy).unwrap(), canonical);
        }
    }
}

#[test]
fn only_a_syntax_error_is_refused() {
    assert_eq!(nesl::format(Nesl, "a=1\nb=[\n").unwrap_err().line(), 2);
    assert_eq!(nesl::format(Nesl, "a=$nowhere").unwrap(), "a = $nowhere\n");
    assert_eq!(nesl::format(Les, "x;y").unwrap(), "x; y\n");
}

#[test]
fn options_set_the_indent_and_the_width() {
    let options = Options::new().indent(1).width(12);
    assert_eq!(
        options.format(Nesl, "a={\nb=[10, 20, 30, 40]\n}").unwrap(),
        "a = {\n b = [10, 20, 30, 40]\n}\n"
    );
    assert_eq!(
        options.to_string(Jspl, &data("a: [1, 2]; b: [10, 20, 30]")).unwrap(),
        "a: [1, 2]\nb: [\n 10,\n 20,\n 30\n]\n"
    );
}
