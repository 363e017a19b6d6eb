"""`ringstar solve`"""

from ringstar.cli.display import result_parts
from ringstar.cli.options import Method, Output, RunFlags, Sites, VariantFlags
from ringstar.cli.terminal import watch
from ringstar.formats.result_json import result_json
from ringstar.solve import run


def command(
    sites: Sites, variant: VariantFlags, limits: RunFlags, output: Output, method: Method = None
) -> None:
    """Find the cheapest design."""
    project = sites.load()
    instance, settings = project.instance, variant.over(project.settings)
    method = method or settings.method
    result = watch(
        lambda control: run(instance, settings.variant, control, method, project.design),
        limits.control(settings, method),
    )
    output.finish(
        result_json(result), *result_parts(instance, result), found=result.design is not None
    )
