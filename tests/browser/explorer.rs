//! The drawing in a labelling's report, used as a reader would: with the mouse, keys and fingers.

use serde_json::{Value, json};

use super::MARKUP;
use super::chromium::Browser;
use crate::support::Sandbox;

#[test]
fn a_reader_finds_a_node_clicks_it_and_reads_its_reason() {
    let Some(mut browser) = Browser::start() else { return };
    let sandbox = with_report();
    let wanted = id(12);
    for width in [1200, 360] {
        browser.open(&sandbox.path("report.html"), width);
        search(&mut browser, "nobody");
        assert_eq!(text(&mut browser, ".results"), "No node has “nobody” in its id or name.");
        search(&mut browser, &wanted.to_uppercase());
        assert_eq!(text(&mut browser, ".results"), wanted);
        browser.press("Enter");
        assert_eq!(selected(&mut browser), wanted);
        browser.press("Escape");
        assert_eq!(selected(&mut browser), Value::Null);

        // The search has brought the node to the middle, where it has the colour of its class in the legend.
        assert_eq!(browser.evaluate(COLOUR_IN_THE_MIDDLE), browser.evaluate(COLOUR_OF_THE_FIRST_CLASS));
        let middle = middle_of(&mut browser, "canvas");
        browser.click(middle);
        assert_eq!(selected(&mut browser), wanted);
        let verdict = section(&mut browser, "Predicted");
        assert!(verdict.starts_with(&format!("{MARKUP} class")) && verdict.contains('%'), "{verdict}");
        assert!(section(&mut browser, "Why").contains('+'));
        assert!(section(&mut browser, "Nearest known nodes").contains(MARKUP));
        assert!(section(&mut browser, "Attributes").contains(&format!("{MARKUP} column")));
        assert_eq!(section(&mut browser, "6 neighbours"), format!("{MARKUP} class\n6 + 0"));

        let voter = text(&mut browser, ".panel button");
        let link = middle_of(&mut browser, ".panel button");
        browser.click(link);
        assert_eq!(selected(&mut browser), voter);
        assert_eq!(section(&mut browser, "Known label"), format!("{MARKUP} class"));

        assert_eq!(browser.evaluate("document.scripts.length"), 2);
        assert_eq!(browser.complaints(), [] as [Value; 0]);
    }

    // An index has votes of its own, and their shares are no probabilities.
    sandbox.run("classify edges.csv --labels labels.csv --index rwr --report votes.html");
    browser.open(&sandbox.path("votes.html"), 1200);
    search(&mut browser, &wanted);
    browser.press("Enter");
    assert!(section(&mut browser, "Known nodes that counted").contains(MARKUP));
    assert!(text(&mut browser, ".panel h4").ends_with("share of the vote"));
}

#[test]
fn the_drawing_moves_and_zooms_and_leaves_the_wheel_to_the_page_until_it_is_clicked() {
    let Some(mut browser) = Browser::start() else { return };
    let sandbox = with_report();
    browser.open(&sandbox.path("report.html"), 1200);
    let [x, y] = middle_of(&mut browser, "canvas");
    let wheel_is_taken = |browser: &mut Browser, delta: i32| {
        let wheel = format!("new WheelEvent('wheel', {{deltaY: {delta}, cancelable: true}})");
        browser.evaluate(&format!("!document.querySelector('canvas').dispatchEvent({wheel})")) == true
    };
    let whole = picture(&mut browser);
    assert!(!wheel_is_taken(&mut browser, -100));
    browser.click([x, y]);
    browser.press("Escape");
    assert!(!wheel_is_taken(&mut browser, 100), "the whole drawing shows already");

    let gestures: [&dyn Fn(&mut Browser); 5] = [
        &|browser| assert!(wheel_is_taken(browser, -100)),
        &|browser| browser.press("+"),
        &|browser| browser.press("ArrowLeft"),
        &|browser| {
            for (kind, shift) in [("mousePressed", 0.0), ("mouseMoved", 50.0), ("mouseReleased", 50.0)] {
                browser.mouse(kind, [x + shift, y]);
            }
        },
        &|browser| {
            for (kind, span) in [("touchStart", 20.0), ("touchMove", 60.0), ("touchMove", 90.0)] {
                let fingers = json!([{"id": 0, "x": x - span, "y": y}, {"id": 1, "x": x + span, "y": y}]);
                browser.call("Input.dispatchTouchEvent", json!({"type": kind, "touchPoints": fingers}));
            }
            browser.call("Input.dispatchTouchEvent", json!({"type": "touchEnd", "touchPoints": []}));
        },
    ];
    for (at, gesture) in gestures.into_iter().enumerate() {
        gesture(&mut browser);
        assert!(picture(&mut browser) != whole, "gesture {at}");
        assert_eq!(selected(&mut browser), Value::Null, "gesture {at}");
        browser.press("0");
        assert!(picture(&mut browser) == whole, "gesture {at}");
    }
    assert_eq!(browser.complaints(), [] as [Value; 0]);
}

#[test]
fn without_scripts_there_is_a_plain_picture_and_no_dead_control() {
    let Some(mut browser) = Browser::start() else { return };
    let sandbox = with_report();
    let shown = "['.plain', '.legend', '.tools', 'canvas', '.panel']
        .filter(it => document.querySelector(`.explorer ${it}`)?.getBoundingClientRect().height > 0)";
    browser.open(&sandbox.path("report.html"), 360);
    assert_eq!(browser.evaluate(shown), json!([".legend", ".tools", "canvas", ".panel"]));
    browser.call("Emulation.setScriptExecutionDisabled", json!({"value": true}));
    browser.load(&sandbox.path("report.html"));
    assert_eq!(browser.evaluate(shown), json!([".plain", ".legend"]));
    assert!(text(&mut browser, ".legend").contains(MARKUP));
}

const COLOUR_IN_THE_MIDDLE: &str = "new Promise(requestAnimationFrame).then(() => {
    const canvas = document.querySelector('canvas');
    const pixel = canvas.getContext('2d').getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data;
    return `rgb(${pixel.slice(0, 3).join(', ')})`;
})";
const COLOUR_OF_THE_FIRST_CLASS: &str = "getComputedStyle(document.querySelector('.classes g')).fill";

fn id(node: usize) -> String {
    format!("<!--{MARKUP} {node:02}")
}

/// Two rings with chords, of 40 and 20 nodes, that one edge joins. Every fourth node has no label.
fn with_report() -> Sandbox {
    let mut edges = format!("source,target\n{},{}\n", id(0), id(40));
    let mut labels = String::from("node,label\n");
    let mut attributes = format!("node,{MARKUP} column\n");
    let class = format!("{MARKUP} class");
    for (first, size, label, category) in [(0, 40, &*class, MARKUP), (40, 20, "plain", "other")] {
        for at in 0..size {
            let node = id(first + at);
            for step in [1, 2, 5] {
                edges += &format!("{node},{}\n", id(first + (at + step) % size));
            }
            if at % 4 != 0 {
                labels += &format!("{node},{label}\n");
            }
            attributes += &format!("{node},{category}\n");
        }
    }
    let sandbox = Sandbox::new();
    for (name, text) in [("edges.csv", edges), ("labels.csv", labels), ("attributes.csv", attributes)] {
        sandbox.write(name, &text);
    }
    sandbox.run("classify edges.csv --labels labels.csv --attributes attributes.csv --report report.html");
    sandbox
}

/// Scrolls to the element, and gives its middle in the window.
fn middle_of(browser: &mut Browser, selector: &str) -> [f64; 2] {
    let middle = browser.evaluate(&format!(
        "(it => {{
            it.scrollIntoView({{block: 'center'}});
            const box = it.getBoundingClientRect();
            return [box.left + box.width / 2, box.top + box.height / 2];
        }})(document.querySelector('.explorer {selector}'))"
    ));
    serde_json::from_value(middle).unwrap()
}

fn search(browser: &mut Browser, query: &str) {
    let input = middle_of(browser, "input");
    browser.click(input);
    browser.evaluate("document.activeElement.select()");
    browser.call("Input.insertText", json!({"text": query}));
}

fn text(browser: &mut Browser, selector: &str) -> String {
    let text = browser.evaluate(&format!("document.querySelector('.explorer {selector}').innerText"));
    text.as_str().unwrap().trim().into()
}

fn selected(browser: &mut Browser) -> Value {
    browser.evaluate("document.querySelector('.panel h3')?.innerText ?? null")
}

/// The rows under the panel's first heading that starts so.
fn section(browser: &mut Browser, heading: &str) -> String {
    let rows = browser.evaluate(&format!(
        "[...document.querySelectorAll('.panel h4')].find(it => it.innerText.startsWith('{heading}'))
            ?.nextElementSibling.innerText"
    ));
    rows.as_str().unwrap_or_else(|| panic!("no {heading} in {}", text(browser, ".panel"))).trim().into()
}

/// The canvas once it has been painted in full, which on a slow machine waits for the view to rest.
fn picture(browser: &mut Browser) -> Value {
    browser.evaluate(
        "new Promise(requestAnimationFrame)
            .then(() => new Promise(resolve => setTimeout(resolve, REST)))
            .then(() => document.querySelector('canvas').toDataURL())",
    )
}
