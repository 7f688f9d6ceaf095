//! The layouts of particular tools.

use super::{FrontReader, SolverPoints, show, warnings};
use crate::Instance;

const NSGA2: &str = "# of objectives = 2, # of constraints = 1, # of real_var = 1, # of bits of bin_var = 2, rank\n";
const MOEA: &str = "# Version=5\n# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints=1\n";

#[test]
fn a_comment_says_where_the_objectives_are() {
    for text in [
        "# of objectives = 2, # of constraints = 0, # of real_var = 1\n1.5 4.5 0.3 0 1 1e14\n3 2 0.4 0 1 0.7\n",
        "# of objectives = 2, # of constraints = 0\n1.5 4.5\n3 2\n",
        "% function eval_number | 2 objectives | 1 variables\n1\t1.5\t4.5\t0.3\t\n7\t3\t2\t0.4\t\n",
        "% function evaluation | 2 objectives | 40 variables\n1 1.5 4.5\n7 3 2\n",
        "% instance = 4\n%\n0\t1.5\t4.5\n7\t3\t2\t0.4\t0.4\t\n",
        "# Problem = P\n# Variables = 1\n# Objectives = 2\n//NFE=100\n0.3 1.5 4.5\n0.4 3 2\n#\n",
        "# Variables = 2\n# Objectives = 2\n2,0,1 0110 1.5 4.5\n1,2,0 1110 3 2\n#\n",
        "# Variables = 1\n# Objectives = 2\n1.5 4.5\n3 2\n#\n",
        &format!("{MOEA}1.5 4.5\n3 2\n#\n"),
        "# Number of objectives: 2\n1.5 4.5\n3 2\n",
        "# objectives: 1, 2\n1.5 4.5\n3 2\n",
        "# n_obj = 2\nx1,f1,f2\n0,1.5,4.5\n0,3,2\n",
    ] {
        let reader = FrontReader::new();
        assert_eq!((&*show(&reader, text), &*warnings(&reader, text)), ("1.5 4.5, 3 2", ""), "{text}");
        let named = reader.parse("f", text).unwrap().objectives[0].name.is_some();
        assert_eq!(named, text.contains("f1"), "{text}");
    }
}

#[test]
fn a_count_that_the_columns_do_not_explain_is_refused() {
    for comment in [
        "# Objectives = 2",
        "# 2 objectives, 1 variables",
        "// n_obj: 2",
        "# Variables = 4\n# Objectives = 2",
        "# of objectives = 4, # of constraints = 0",
        "% function evaluation | 3 objectives",
        "% function evaluation | 0 objectives",
    ] {
        let text = format!("{comment}\n1 2 3\n");
        let error = FrontReader::new().parse("f", &text).expect_err(comment);
        assert!(error.cause().contains("a comment announces") && error.key() == Some("columns"), "{error}");
        assert_eq!(show(&FrontReader::new().columns(["2-3"]), &text), "2 3");
    }
}

#[test]
fn cocos_logs_of_progress_hold_no_front() {
    for title in [
        "function evaluation | indicator value | target hit",
        "function eval_number | indicator value",
        "f evaluations | g evaluations | best noise-free fitness - Fopt",
    ] {
        let text = format!("%\n% index = 0, name = x\n% {title}\n1\t8.5e+00\t1e+01\n");
        assert!(FrontReader::new().parse("f", text).unwrap_err().cause().contains("holds no front"), "{title}");
    }
}

#[test]
fn the_directions_and_constraints_of_moea_framework_get_warnings() {
    let (reader, directions) =
        (FrontReader::new(), "# Objective.1.Definition=Minimize\n# Objective.2.Definition=Maximize\n");
    for row in ["9 1 2 0\n", "1 2 0\n"] {
        let text = format!("{MOEA}{directions}{row}");
        let unchecked = "f: every point counts, whatever its constraints";
        assert_eq!(show(&reader, &text), "1 2");
        assert_eq!(
            warnings(&reader, &text),
            format!("{unchecked}; f: objective 2 is minimised, but defined as `Maximize`")
        );
        assert_eq!(warnings(&reader.clone().maximize(["2"]), &text), unchecked);
    }
}

#[test]
fn infeasible_rows_are_skipped_with_a_warning() {
    let optuna = |name: &str, kept: &str, skipped: &str| {
        format!("number,values_0,values_1,{name},state\n0,0,0,\"{skipped}\",COMPLETE\n1,1,2,\"{kept}\",COMPLETE\n")
    };
    for text in [
        format!("{NSGA2}0 0 -3 0.5 0 1 -3 2\n1 2 4 -0.5 1 1 0 1\n"),
        optuna("system_attrs_constraints", "(0.0,)", "(2.0,)"),
        optuna("system_attrs_constraints", "[-1, -0.0]", "[-1, 1e-09]"),
        optuna("system_attrs_constraints", "(np.float64(-2.0),)", "(np.float64(inf),)"),
        optuna("system_attrs_constraints", "", "(False, True)"),
        optuna("system_attrs_constraints:mass", "-0,5", "0.5"),
    ] {
        for reader in [FrontReader::new(), FrontReader::new().maximize_all()] {
            assert_eq!(show(&reader, &text).replace('-', ""), "1 2", "{text}");
            assert!(warnings(&reader, &text).starts_with("f:2: skipped a"), "{text}");
        }
    }
    let text = optuna("system_attrs_constraints", "(0.0,)", "(2.0,)");
    assert_eq!(show(&FrontReader::new().columns(["values_1"]), text), "2");
    assert!(FrontReader::new().parse("f", optuna("system_attrs_constraints", "1", "1")).is_err());
    assert!(warnings(&FrontReader::new(), &format!("{NSGA2}1 2\n")).contains("whatever its constraints"));
}

#[test]
fn optunas_objectives_may_have_names() {
    for text in [
        "number,value_loss,params_x,state\n0,1.5,7,COMPLETE\n1,,8,FAIL\n",
        "value_loss,params_x,state\n1.5,7,TrialState.COMPLETE\n9,8,TrialState.PRUNED\n",
        ",number,value,params_value,state\n0,0,1.5,7,COMPLETE\n",
        "number,values_loss,params_x\n0,1.5,7\n",
    ] {
        assert_eq!(show(&FrontReader::new(), text), "1.5", "{text}");
    }
}

#[test]
fn optunas_columns_may_stand_in_any_order() {
    let text = "state,values_1,params_x,values_0,number\nCOMPLETE,2,7,1,0\nFAIL,,8,,1\nCOMPLETE,4,9,3,2\n";
    assert_eq!(show(&FrontReader::new(), text), "1 2, 3 4");
}

#[test]
fn a_solvers_coordinates_are_found_among_other_columns() {
    let (zdt1, file) = (Instance::of_problem("zdt1", Some(3), None).unwrap(), tempfile::NamedTempFile::new().unwrap());
    let expected = SolverPoints::new("s", &zdt1, &[], [[0.25, 0.0, 0.0], [1.0, 0.5, 0.0]]).unwrap().values;
    for text in [
        "a,b,note,c,date,duration\n0.25,0,first,0,2026-12-25,7\n1,0.5,,0,2026-12-26,8\n",
        "state,params_w10,duration,values_1,params_w9,user_attrs_k,params_w8,values_0,datetime_start\n\
         COMPLETE,0,0:00:01,0.5,0,7,0.25,0.25,2026-12-25 04:19:30\nCOMPLETE,0,0:00:01,1.447224,0.5,7,1,1,2026-12-25 04:19:31",
        "[[0.25 0.   0.  ]\n [1.   0.5  0.  ]]",
        "     [,1] [,2] [,3]\n[1,] 0.25 0.0 0\n[2,] 1.00 0.5 0",
        "+---+---+---+\n| 0.25 | 0 | 0 |\n+---+---+---+\n| 1 | 0.5 | 0 |\n+---+---+---+",
        "|   | a | b | c |\n|---|---|---|---|\n| 0 | 0.25 | 0 | 0 |\n| 1 | 1 | 0.5 | 0 |",
    ] {
        std::fs::write(&file, text).unwrap();
        let points = SolverPoints::read("s", &zdt1, &file).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!((&points.values, points.warnings()), (&expected, &[][..]), "{text}");
    }
    // `compare` has no setting for the columns.
    std::fs::write(&file, "0,0,0\n1,,0\n1,1,1\n").unwrap();
    let error = SolverPoints::read("s", &zdt1, &file).unwrap_err();
    assert!(error.key().is_none() && error.to_string().ends_with("help: fill it in, remove the row"), "{error}");
}
