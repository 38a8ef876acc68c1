"""Build each SDK outside the checkout, with its driver. Each returns the driver's command."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.data import ROOT

SDK = ROOT / "sdk"
DRIVERS = Path(__file__).parent / "drivers"
MAVEN_REPOSITORY = Path("/usr/share/maven-repo")
GSON = Path("/usr/share/java/gson.jar")
NEWTONSOFT = Path("/usr/lib/cli/Newtonsoft.Json-5.0/Newtonsoft.Json.dll")
MONO_HTTP = Path("/usr/lib/mono/4.5/System.Net.Http.dll")


def python(folder, env):
    return [sys.executable, DRIVERS / "driver.py"]


def typescript(folder, env):
    need("node", "npm")
    package = copy(SDK / "javascript", folder / "sdk" / "javascript")
    (folder / "manage.py").symlink_to(ROOT / "manage.py")
    # Among the sources, so that the compiler checks it against the generated types.
    shutil.copy(DRIVERS / "driver.ts", package / "src")
    env = env | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}"}
    run("npm", "ci", "--ignore-scripts", "--no-audit", "--prefer-offline", cwd=package, env=env)
    run("npm", "run", "build", cwd=package, env=env)
    return ["node", package / "dist" / "driver.js"]


def java(folder, env):
    plugins = MAVEN_REPOSITORY / "org/apache/maven/plugins"
    names = ("resources", "compiler", "jar")
    need("mvn", "javac", GSON, *(plugins / f"maven-{name}-plugin" for name in names))
    project = copy(SDK / "java" / "swim-client", folder / "swim-client")
    offline = ("--offline", f"-Dmaven.repo.local={MAVEN_REPOSITORY}")
    run("mvn", "--batch-mode", *offline, "compile", "jar:jar", cwd=project)
    jars = os.pathsep.join(map(str, [*project.glob("target/*.jar"), GSON, folder]))
    run("javac", "-cp", jars, "-d", folder, DRIVERS / "Driver.java")
    return ["java", "-XX:TieredStopAtLevel=1", "-cp", jars, "Driver"]


def csharp(folder, env):
    need("mcs", "mono", NEWTONSOFT, MONO_HTTP)
    mcs = (
        "mcs",
        "-langversion:7.2",
        "-warnaserror",
        "-d:TRACE",
        f"-r:{NEWTONSOFT}",
        f"-r:{MONO_HTTP}",
    )
    library, driver = folder / "VatsimSwim.Client.dll", folder / "Driver.exe"
    run(*mcs, "-target:library", f"-out:{library}", *(SDK / "csharp" / "SwimClient").glob("*.cs"))
    run(*mcs, f"-r:{library}", f"-out:{driver}", DRIVERS / "Driver.cs")
    return ["mono", driver]


def need(*tools):
    for tool in tools:
        if not (tool.exists() if isinstance(tool, Path) else shutil.which(tool)):
            pytest.skip(f"needs {tool}: see .ci/sdk-tools")


def copy(source, target):
    products = shutil.ignore_patterns("node_modules", "dist", "openapi.ts", "target")
    return shutil.copytree(source, target, ignore=products)


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert result.returncode == 0, result.stdout + result.stderr
