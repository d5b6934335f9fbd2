use crate::Folder;

#[test]
fn the_textbook_cases_and_exact_fractions() {
    let folder = Folder::new();
    for (arguments, expected) in [
        ("conv -1,2,3 -1,1", "1,-3,-1,3"),
        ("conv 0.1,-0.3,1e2 3,1", "0.3,-0.8,299.7,100"),
        (
            "cyclic 0,1,1,1,0 1/3,1/3,1/3",
            "0.3333333333333333,0.3333333333333333,0.6666666666666666,1,0.6666666666666666",
        ),
        ("cyclic [1,2] 0,0,1/-1", "-2,0,-1"),
        ("matched 1,1,1,1,0,0,0,0", "4,3,2,1,0,1,2,3"),
        ("poly 1,1 1,2,1", "1,3,3,1"),
        ("mul -12 34", "-408"),
    ] {
        assert_eq!(folder.run(&format!("math {arguments}")), expected);
    }
}

#[test]
fn polynomials_are_exact_past_128_bits() {
    let list = format!("{0},{0}", i64::MIN);
    let (square, twice) = (1u128 << 126, 1u128 << 127);
    let product = Folder::new().run(&format!("math poly {list} {list}"));
    assert_eq!(product, format!("{square},{twice},{square}"));
}

#[test]
fn operands_come_from_files_as_editors_save_them() {
    let folder = Folder::new();
    folder.write(
        "n.txt",
        "\u{FEFF}999\r\n999\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    assert_eq!(folder.run("math mul @n.txt @n.txt"), "999998000001");
    assert_eq!(folder.run("math conv @n.txt 1,-1"), "999,0,-999");
    folder.write("bad.txt", "12x4");
    folder.refuse("math mul 1 @bad.txt", "bad.txt: an integer has only digits, but there is 'x'");
}

#[test]
fn what_is_no_number_is_refused() {
    let folder = Folder::new();
    for list in ["1,,2", "nan", "inf", "1e999999999", "1_0", "-", ".", ".-1", "--1", "1/2/3", "1;2"]
    {
        folder.refuse(&format!("math conv 1 {list}"), "is not a number");
    }
    folder.refuse("math conv 1/0 1", "divides by zero");
    folder.refuse("math conv [] 1", "at least one number");
    folder.refuse("math conv 1,2 1 --plot a.png --at 2", "samples 0 to 1");
}

#[test]
fn the_picture_shows_the_chosen_sample() {
    let folder = Folder::new();
    for operation in ["conv -1,2,3 1,2", "cyclic 1,2 1,0,4", "matched 1,2,0", "poly 1e400,1 1,1"] {
        folder.run(&format!("math {operation} --plot a.png --at 0"));
        folder.run(&format!("math {operation} --plot b.png --at 1"));
        assert!(
            folder.coloured_pixels("a.png") > 200 && folder.read("a.png") != folder.read("b.png")
        );
    }
}
