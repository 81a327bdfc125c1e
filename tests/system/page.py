"""Check in headless Chromium that nothing on the validation page overflows a phone or A4.

Name a folder to keep the pages there, with a picture and a PDF of each.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[2]
WIDTHS = {"desktop": ("screen", 1200), "phone": ("screen", 390), "A4": ("print", 680)}  # 180 mm
OVERFLOWING = """() => [...document.querySelectorAll("body *")].filter(element =>
    element.getBoundingClientRect().right > document.documentElement.clientWidth + 0.5
    || (element.clientWidth && element.scrollWidth > element.clientWidth + 1)
).map(element => element.outerHTML.slice(0, 80))"""


def write_pages(folder):
    cohort = pd.read_csv(ROOT / "config/examples/cohort.csv")
    sites = cohort.site.replace("North", "Universitätsklinikum_Schleswig_Holstein_Campus_Lübeck")
    cohort.assign(site=sites).to_csv(folder / "cohort.csv", index=False)
    classes = {"none": 1 - cohort.risk, "mild": cohort.risk / 2, sites.max(): cohort.risk / 2}
    y = [list(classes)[event * (1 + row % 2)] for row, event in enumerate(cohort.outcome)]
    pd.DataFrame({"y": y, **classes}).to_csv(folder / "classes.csv", index=False)
    rng = np.random.default_rng(1)
    many = pd.concat([cohort] * 4).assign(site=[f"Centre {k}" for k in rng.integers(1, 17, 4800)])
    many.to_csv(folder / "centres.csv", index=False)
    risk = 1 / (1 + np.exp(5 - rng.normal(size=20_000)))
    event, leaving = rng.exponential(-5 / np.log1p(-0.8 * risk)), rng.uniform(0, 15, len(risk))
    rare = {"status": 1 * (event < leaving), "years": np.minimum(event, leaving), "risk": risk}
    pd.DataFrame(rare).to_csv(folder / "rare.csv", index=False)
    binary = [folder / "cohort.csv", "--outcome=outcome", "--risk=risk"]
    pages = {
        "one": [
            *binary,
            "--thresholds=0.1,0.2,0.5",
            f"--development={ROOT / 'config/examples/development.csv'}",
        ],
        "by_site": [
            *binary,
            "--risk=risk_age_only",
            "--by=site",
            "--pool",
            "--thresholds=0.1,0.2,0.5",
        ],
        "centres": [
            folder / "centres.csv",
            *binary[1:],
            "--risk=risk_age_only",
            "--by=site",
            "--pool",
        ],
        "rare": [
            folder / "rare.csv",
            "--outcome=status",
            "--risk=risk",
            "--time=years",
            "--horizon=5",
            "--thresholds=0.01,0.02",
        ],
        "classes": [folder / "classes.csv", "--outcome=y", *(f"--class={x}={x}" for x in classes)],
        "censored": [
            ROOT / "tests/reference/samples/competing_600.csv",
            "--outcome=status",
            "--risk=risk",
            "--time=time",
            "--horizon=60",
            "--competing=2",
        ],
    }
    for name, options in pages.items():
        report = f"--report={folder / name}.html"
        subprocess.run(
            [sys.executable, "-m", "mroc", "validate", *options, "--draws=2e4", report],
            check=True,
            capture_output=True,
        )
    return [folder / f"{name}.html" for name in pages]


def faults_of(browser, path):
    page, requests = browser.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    for name, (media, width) in WIDTHS.items():
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 900})
        yield from (f"{path.name}, {name}: {element}" for element in page.evaluate(OVERFLOWING))
        page.screenshot(path=path.with_name(f"{path.stem}_{name}.png"), full_page=True)
    page.pdf(path=path.with_suffix(".pdf"), prefer_css_page_size=True)
    yield from (
        f"{path.name} asks for {url}"
        for url in requests
        if url != path.as_uri() and not url.startswith("data:")
    )


if __name__ == "__main__":
    found = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if not found:
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        (folder := Path(sys.argv[1] if sys.argv[1:] else scratch).resolve()).mkdir(exist_ok=True)
        browser = playwright.chromium.launch(executable_path=found)
        faults = [fault for path in write_pages(folder) for fault in faults_of(browser, path)]
    sys.exit("\n".join(faults) or print("Nothing overflows, and no page uses the network."))
