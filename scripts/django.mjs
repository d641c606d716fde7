import { spawnSync } from "node:child_process";
import { aptInstall, canUseApt } from "./programs.mjs";

const MODULES = ["rest_framework", "django_filters", "corsheaders", "drf_spectacular"];
const DEBIAN_PACKAGES = [
  "python3-djangorestframework",
  "python3-django-filters",
  "python3-django-cors-headers",
  "python3-djangorestframework-spectacular",
];
const PYPI_PACKAGES = ["djangorestframework", "django-filter", "django-cors-headers", "drf-spectacular"];

/** The Python named by `DJANGO_PYTHON`, else Debian's. The one on PATH may not see Debian's packages. */
export function findPython() {
  return process.env.DJANGO_PYTHON || "/usr/bin/python3";
}

function hasModules() {
  return spawnSync(findPython(), ["-c", `import ${MODULES.join(", ")}`]).status === 0;
}

function notInstalled(reason) {
  return new Error(
    `Django REST Framework is not available: ${reason}\n` +
      `On Debian or Ubuntu, run: sudo apt-get install ${DEBIAN_PACKAGES.join(" ")}\n` +
      `Elsewhere, set DJANGO_PYTHON to a Python that has: ${PYPI_PACKAGES.join(" ")}`,
  );
}

export function ensureDjango() {
  if (hasModules()) return;
  if (!process.env.DJANGO_PYTHON && canUseApt()) {
    try {
      aptInstall(DEBIAN_PACKAGES);
    } catch {
      throw notInstalled("apt-get could not install it.");
    }
  }
  if (!hasModules()) throw notInstalled(`${findPython()} cannot import all of ${MODULES.join(", ")}.`);
}
