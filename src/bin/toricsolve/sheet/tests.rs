use std::io::Cursor;

use super::*;

/// Each row as its values, or as its line and its fault. The names have a letter each.
fn rows(bytes: &[u8], names: &str, mark: Option<Mark>) -> Result<Vec<String>, String> {
    let lines =
        Lines::new(Box::new(Cursor::new(bytes.to_vec())), Some(1)).map_err(|error| error.to_string())?;
    let names = names.chars().map(String::from).collect();
    let mut sheet = Sheet::new(lines, names, mark).map_err(|failure| failure.message().to_string())?;
    let shown =
        |row: Row| row.values.map_or_else(|why| format!("{}: {why}", row.line), |values| values.join(" "));
    Ok(std::iter::from_fn(|| sheet.next().unwrap()).map(shown).collect())
}

#[test]
fn every_layout_gives_the_same_rows() {
    let layouts = [
        "a,ω\n1.125,-2\n0.5,1200.5\n",
        "\u{feff}ω;a\r\n-2;1,125\r\n;\r\n\r\n1.200,5;0,5",
        "sep=;\ra;ω\r1.125;-2\r0.5;1200.5\r",
        "Values of a and ω\nrun 7, May\n\nnote\ta\tω\t\nfirst\t1,125\t-2\t\n\t0,5\t1 200,5\n",
        "\"a\",\"ω\",\"note\"\n\"1,125\",-2,\"two\nlines, \"\"quoted\"\"\"\n\"0,5\",\"1200,5\",\n",
        "# a ω\n  1.125   -2\n# a pause\n  0.5 1200.5\n",
        "# a ω\n1 1.125 -2\n2 0.5 1200.5\n",
        "| a | ω |\n|---|--:|\n| 1.125 | −2 |\n| 0.5 | 1,200.5 |\n",
        "A,Ω\n1.125,-2\n0.5,1200.5\n",
        "\"a\" \"ω\"\n\"1\" 1.125 -2\n\"2\" 0.5 1200.5\n",
        "\"a\",\"ω\"\n\"7\",1.125,-2\n\"3\",0.5,1200.5\n",
        "a\tω\n1\t1,125\t-2\n2\t0,5\t1200,5\n",
        "# a ω\n1.125,-2\n0.5,1200.5\n",
        "# a,ω\n1.125 -2\n0.5 1200.5\n",
        "a,ω\n1.125,-2\n\u{feff}ω,a\n1200.5,0.5\n\u{1a}",
    ];
    for text in layouts {
        let marked = |units: Vec<u8>, mark: &[u8]| [mark, &units].concat();
        let encodings = [
            text.as_bytes().to_vec(),
            marked(text.encode_utf16().flat_map(u16::to_le_bytes).collect(), b"\xff\xfe"),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked(text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), b"\xff\xfe\0\0"),
        ];
        for bytes in encodings {
            assert_eq!(rows(&bytes, "aω", None).unwrap(), ["1.125 -2", "0.5 1200.5"], "{text}");
        }
    }
    assert_eq!(rows(b"Gr\xf6\xdfe a\na\n0,5\n1\xa0200\n", "a", None).unwrap(), ["0.5", "1200"]);
}

#[test]
fn a_bad_row_is_named_and_the_others_are_read() {
    let rows = rows(b"a,b\nmm,mm:\n1,2\n0,5,1,5\n3,\n\"4,5\n#N/A,1\n6,7\n8", "ab", None).unwrap();
    let expected = [
        "2: the value",
        "1 2",
        "4: it has 4 cells",
        "5: the cell of b",
        "6: a quotation",
        "7: the value",
        "6 7",
        "9: it has 1 cell",
    ];
    assert_eq!(rows.len(), expected.len(), "{rows:?}");
    assert!(rows.iter().zip(expected).all(|(row, start)| row.starts_with(start)), "{rows:?}");
}

#[test]
fn stray_quotation_marks_swallow_no_row() {
    let rows = |text: &str| rows(text.as_bytes(), "a", None).unwrap();
    let expected = ["1", "3: a quotation mark is not closed", "3", "4"];
    assert_eq!(rows("a,note\n1,\n2,\"open\n3,\n4,\n"), expected);
    assert_eq!(rows("a,note\n1,\n2,\"open\n3,\n4,\"closed\"\n"), expected);
}

#[test]
fn a_quoted_cell_may_hold_lines_that_look_like_rows() {
    let long = format!("note,a\n\"{}\",5\nplain,6\n", "1,2\n".repeat(500));
    for text in [
        "note,a\n\"two\n1,2\nend\",5\nplain,6\n",
        "a,note\n5,\"\n1,\"\"2\"\"\n\"\n6,\n",
        "\"note\" \"a\"\n\"1\" \"two\n1 2\nend\" 5\n\"2\" \"say \\\"1 2\\\"\" 6\n",
        "\"note\" \"a\"\n\"1\" \"say \\\"hi\\\"\n\\\"1\\\" 2\nend\" 5\n\"2\" \"\" 6\n",
        "note,a\n\"\\\"\"\n\",5\nplain,6\n",
        "note,a\n\"\nx;\",5\n\"\n\",6\n",
        &long,
    ] {
        assert_eq!(rows(text.as_bytes(), "a", None).unwrap(), ["5", "6"], "{text}");
    }
}

#[test]
fn a_label_that_equals_a_name_starts_no_header() {
    let rows = |text: &str| rows(text.as_bytes(), "a", None).unwrap();
    assert_eq!(rows("id,a\n1,10\na,20\n3,30\n"), ["10", "20", "30"]);
    assert_eq!(rows("id,a\na,10\nA,20\n3,30\n"), ["10", "20", "30"]);
    assert_eq!(
        rows("id,a\na,\n2,20\na,\n4,40\n"),
        ["2: the cell of a is empty", "20", "4: the cell of a is empty", "40"]
    );
    assert_eq!(rows("id,a\n1,10\na,id\n20,2\n"), ["10", "20"]);
    let doubted = rows("id,a\n1,10\na,pending\n3,30\nid,a\n4,40\n");
    assert!(
        doubted[1..3].iter().all(|row| row.contains("line 3 may be a row or a new header")),
        "{doubted:?}"
    );
    assert_eq!(doubted[3], "40");
}

#[test]
fn rows_may_start_with_a_name_that_has_no_heading() {
    for text in [
        "\"a\"\n\"1\" 2\n\"2\" -4\n",
        "   a\n0  2\n1 -4\n",
        "a\tb\nx\t2\t0\ny\t-4\t0\n",
        "a b\none 2 0\ntwo -4 0\n",
        "a b\n7 2 0\n3 -4 0\n",
        "a,b\n1,2,0\n2,-4,0.5\n",
    ] {
        assert_eq!(rows(text.as_bytes(), "a", None).unwrap(), ["2", "-4"], "{text}");
    }
    for text in [
        "a,b\n1,5,2\n2,5,3\n",
        "a,b\n1,234.5,2\n2,345.5,3\n",
        "a b\n7 5 2\n",
        "a b\n1 5 2\n4 6\n",
        "a b\n1 5 2\n1 6 3\n",
    ] {
        assert!(rows(text.as_bytes(), "ab", None).unwrap()[0].contains("3 cells"), "{text}");
    }
}

#[test]
fn another_letter_case_serves_where_it_is_not_in_doubt() {
    assert_eq!(rows(b"A,a\n1,2\n", "a", None).unwrap(), ["2"]);
    assert_eq!(rows(b"a,v\nA,V\n1,2\n", "av", None).unwrap(), ["1 2"]);
    assert!(rows(b"a,v\nV,A\n1,2\n", "av", None).unwrap()[1].contains("may be a row or a new header"));
    assert!(rows(b"T,b\n1,2\n", "tT", None).unwrap_err().contains("no column t"));
}

#[test]
fn a_mark_that_may_group_thousands_is_settled_by_the_table_or_the_user() {
    let first = |text: &str, mark| rows(text.as_bytes(), "a", mark).unwrap().remove(0);
    assert_eq!(first("a;b\n1.234;1\n0,5;1\n", None), "1234");
    assert_eq!(first("a;b\n1.234;1\n0.5;1\n", None), "1.234");
    assert_eq!(first("a,b\n1.234,1\n", None), "1.234");
    assert_eq!(first("a\n1,234\n", Some(Mark::Comma)), "1.234");
    assert_eq!(first("a\n1,234\n", Some(Mark::Point)), "1234");
    for open in ["a;b\n1.234;1\n2;1\n", "a\n1,234\n", "a,b\n\"1,234\",1\n"]
        .into_iter()
        .chain(["a\n1.500\n0.5\n0,5\n", "a\tb\n1.500\t0,5\n"])
    {
        assert!(first(open, None).contains("--decimal"), "{open}");
    }
    assert!(rows(b"a\n0.5\n1.500\n0,5\n", "a", None).unwrap()[1].contains("--decimal"));
    let late = format!("a\n1.500\n{}0,5\n", "1\n".repeat(LINES_SEARCHED));
    assert!(rows(late.as_bytes(), "a", None).unwrap().pop().unwrap().contains("earlier rows"));
    assert!(first("a\n0,5\n", Some(Mark::Point)).contains("--decimal"));
}

#[test]
fn a_file_without_a_clear_header_is_refused() {
    for (bytes, cause) in [
        (&b""[..], "empty"),
        (b"1,2\n3,4\n", "names the columns a, b"),
        (b"a,c\n1,2\n", "line 1 has no column b"),
        (b"a,b/mm\n1,2\n", "if \"b/mm\" is b"),
        (b"title\na,b,a\n1,2,3\n", "line 2: two columns are named a"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        (&[0; 64], "not text"),
    ] {
        let message = rows(bytes, "ab", None).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}
