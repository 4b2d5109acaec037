from playwright.sync_api import expect

from tools import browser, notebooks


def pixels(explorer):
    browser.await_rest(explorer)
    return explorer.locator(".aa-picture").evaluate(
        """image => {
          const canvas = document.createElement('canvas');
          [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
          canvas.getContext('2d').drawImage(image, 0, 0);
          return canvas.toDataURL();
        }"""
    )


def test_dragging_presets_saving_and_restarting(folder, lab, tab):
    start = "from aa_helpers import explorers as ex\nfirst = ex.playground()\nfirst"
    tab.open(lab, browser.write_notebook(folder / "class.ipynb", start, "ex.playground(angle=360)"))
    first, second = tab.run_all(2)
    original, untouched = pixels(first), pixels(second)

    handle = first.locator(".noUi-handle").first
    handle.hover()
    tab.page.mouse.down()
    tab.page.mouse.move(1200, handle.bounding_box()["y"], steps=200)  # a fast drag to the end
    tab.page.mouse.up()
    expect(first.locator(".aa-verdict")).to_contain_text("on an eigenvector")
    assert pixels(first) == untouched == pixels(second) != original

    first.locator("select").select_option("Problem 2")
    expect(first.locator(".aa-facts")).to_contain_text("0.999")
    first.locator("select").select_option("Problem 1")
    expect(first.locator(".aa-facts")).to_contain_text("0.667")
    assert tab.ask("bool(first.values['M'][0, 0] == 2 / 3)") == "True"

    tab.ask("first.set(angle=12.345)")  # a value that is not on the slider
    expect(first.locator(".widget-readout").first).to_have_text("12.345°")
    assert tab.ask("first.values['angle']") == "12.345"

    first.get_by_text("Save PDF").click()
    with tab.page.expect_download() as download:
        first.get_by_text("Download playground.pdf").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")

    tab.restart_kernel()
    first, _ = tab.run_all(2)
    assert pixels(first) == original
    there, back = browser.there_and_back(first.locator(".noUi-handle").first)
    assert there["checksum"] != back["checksum"]


def test_play_typing_uploading_and_running_again(folder, lab, tab):
    count = "len(__import__('ipywidgets').widgets.widget._instances)"
    cells = "from aa_helpers import explorers as ex\nex.staircase(k=21)", "ex.own_matrix()"
    tab.open(lab, browser.write_notebook(folder / "own.ipynb", *cells))
    tab.run_all(2)
    widgets = tab.ask(count)
    staircase, own = tab.run_all(2)
    assert tab.ask(count) == widgets

    staircase.locator(".widget-play button").first.click()
    expect(staircase.locator(".aa-verdict")).to_contain_text("at step 24")

    own.locator("textarea").fill("[1 2; 3 <b>]")
    own.get_by_text("Use what I typed").click()
    expect(own.locator(".aa-verdict")).to_contain_text("<b>")
    expect(own.locator("textarea")).to_have_value("[1 2; 3 <b>]")
    large = (b"#" + b"-" * 99 + b"\n") * 120_000 + b"0.5\n"  # past Jupyter's default limit
    for size, content in ((2, b",0,1\n0,0.5,0.1\n1,0,0.2\n"), (1, large)):
        with tab.page.expect_file_chooser() as chooser:
            own.locator(".widget-upload").click()
        chooser.value.set_files({"name": "M.csv", "mimeType": "text/csv", "buffer": content})
        expect(own.locator(".aa-verdict")).to_contain_text(f"Dense, {size} × {size}")


def test_the_lecture_fits_a_projector(folder, tab):
    with browser.serve(folder, present=True) as voila:
        tab.page.goto(f"{voila.address}/?token={voila.token}")
        for explorer in tab.explorers(notebooks.explorer_count("lecture")):
            explorer.scroll_into_view_if_needed()
            box = explorer.bounding_box()
            assert box["height"] <= 720 and box["x"] + box["width"] <= 1280
            for handle in explorer.locator(".noUi-handle").all():
                there, back = browser.there_and_back(handle)
                assert there["checksum"] != back["checksum"], browser.label_of(handle)
        text = tab.page.inner_text("body")
        assert "aa_helpers" not in text and "$" not in text and "From 22 steps" not in text
        question = tab.page.get_by_text("Ask the room").first
        assert question.evaluate("e => parseFloat(getComputedStyle(e).fontSize)") >= 24
