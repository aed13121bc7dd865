//! What pandas, numpy and R print.

use crate::support::{assert_has, notes_on, refusal, rows_of};

const SETTINGS: &str = "# pircheck: K=2 L=1 shuffle=messages\n";

#[test]
fn a_data_frame_reads_the_same_however_it_is_printed() {
    for text in [
        ",demand,side,probability,server 1,server 2\n0,1,set(),0.5,\"(0, 0)\",\"(1, 0)\"\n1,1,(),0.5,\"(0, 1)\",\"(1, 1)\"\n",
        "Unnamed: 0,demand,side,p,DB1,DB2\n0,1.0,,.5,[0. 0.],[1. 0.]\n1,1.0,[],.5,\"[0.\n 1.]\",\"array([1, 1])\"\n",
        "demand,p,DB1,DB2\n1,\"Fraction(1, 2)\",00,10\n1,1/2,01,11\n",
        "demand;p;DB1;DB2\nnp.int64(1);1/2;[];['a']\n1;1/2;[(np.int64(0), np.int64(1))];[[1 1]]\n",
        "   demand side probability server 1 server 2\n0       1              1/2        0        a\n1       1  NaN         1/2        b    a + b\n",
        " demand  probability server 1 server 2\n      1          0.5   (0, 0)   (1, 0)\n      1          0.5   (0, 1)   (1, 1)\n",
        "    demand  side      p  DB1    DB2\n--  ------  ------  ---  -----  -----\n 0       1          0.5  0      a\n 1       1          0.5  b      a + b\n",
        "+---+---+---+\n| W | p | DB1 | DB2 |\n|---+---+---|\n| 1 | .5 | 0 | a |\n| 1 | .5 | b | a+b |\n+---+---+---+\n",
        "\"\",\"demand\",\"p\",\"server.1\",\"server.2\"\n\"1\",1,0.5,\"0\",\"a\"\n\"2\",1,0.5,\"b\",\"a + b\"\n",
        "\"demand\" \"side\" \"p\" \"server.1\" \"server.2\"\n\"1\" 1 NA 0.5 \"0\" \"a\"\n\"2\" 1 NA 0.5 \"b\" \"a + b\"\n",
        "demand p server.1 server.2\n1 1 0.5 0 a\n2 1 0.5 b a+b\n",
        "W,p,DB1,DB2\n1,.5,\"c(0, 0)\",\"c(1, 0)\"\n1,.5,b,a+b\n",
        "  demand probability server.1 server.2\n1      1         0.5        0        a\n2      1         0.5        b    a + b\n",
    ] {
        let text = format!("{SETTINGS}{text}");
        assert_eq!(rows_of(&text), "1,,1/2,0,X1.1\n1,,1/2,X2.1,X1.1+X2.1", "{text}");
        assert!(notes_on(&text).is_empty());
    }
}

#[test]
fn coefficients_are_listed_message_by_message() {
    let text = "# pircheck: K=2 L=2 q=5 vectors=coefficients shuffle=messages\nW,p,Q1\n1,1,\"[[ 1 -1  0  2]\n [ 0  0  3  0]]\"\n";
    assert_eq!(rows_of(text), "1,,1,3*X2.1 | X1.1+4*X1.2+2*X2.2");
    assert_has(&refusal(text.replace("L=2", "L=3")), &["K*L = 6"]);
    assert_has(&refusal(text.replace(" vectors=coefficients", "")), &["--vectors coefficients"]);
}

#[test]
fn what_a_script_left_out_is_never_passed_over() {
    for (text, cause) in [
        (
            "    demand  weight server 1\n0        1       1        a\n..     ...     ...      ...\n99       1       1        b\n",
            "line 4",
        ),
        (
            "   demand  weight server 1\n0       1       1        a\n\n[1 rows x 3 columns]\n",
            "line 5",
        ),
        ("W,p,Q1\n1,1,[1 ... 0]\n", "expected"),
        ("W,p,Q1\n1,1,[0.5 1.]\n", "whole numbers"),
        ("W,p,Q1\n1,1,1\n", "leading zeros"),
        (",p,Q1\n1,1,a\n1,1,b\n", "no heading"),
        (",W,p,Q1\nb,1,1,a\n", "no heading"),
        ("W,S,p,Q1\n1,\"{2,0}\",1,a\n", "no message 0"),
    ] {
        assert_has(&refusal(format!("{SETTINGS}{text}")), &[cause]);
    }
}
