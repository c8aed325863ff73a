"""Real OBJ and PLY files, against what Blender 5.0.1 imports from them."""

import pytest

from support.command import failure, info, render

# Triangles, and words of each warning.
MODELS = {
    "assimp/WusonOBJ.obj": (3732,),
    "assimp/box_mat_with_spaces.obj": (12,),
    "assimp/box_without_lineending.obj": (12, "no library defines"),
    "assimp/concave_polygon.obj": (64,),
    "assimp/cube_mtllib_after_g.obj": (12, "cannot find the material library"),
    "assimp/cube_with_vertexcolors.obj": (12,),
    "assimp/mtl_different_folder.obj": (12, "image.jpg"),
    "assimp/multiple_spaces.obj": (1,),
    "assimp/regr01.obj": (2710,),
    "assimp/spider.obj": (1368,),
    "assimp/testmixed.obj": (12, "points and lines", "no library defines"),
    "ply/Wuson.ply": (3732,),
    "ply/cube.ply": (12,),
    "ply/cube_binary.ply": (12,),
    "ply/cube_binary_header_with_RN_newline.ply": (12,),
    "ply/cube_uv.ply": (12,),
    "ply/float-color.ply": (1,),
    "tinyobjloader/cornell_box.obj": (36,),
    "tinyobjloader/cube-vertex-w-component.obj": (12,),
    "tinyobjloader/issue-162-smoothing-group.obj": (12,),
    "tinyobjloader/issue-235-usemtl-then-o.obj": (2,),
    "tinyobjloader/issue-295-trianguation-failure.obj": (28,),
    "tinyobjloader/mtl filename with whitespace issue46.obj": (12, "invalid"),
    "tinyobjloader/pbr-mat-ext.obj": (2, "skipping the texture"),
    "tinyobjloader/smoothing-group-two-squares.obj": (3, "indices of normals"),
    "tinyobjloader/texture-options-issue-85.obj": (1, "skipping the texture", "-t"),
    "tinyobjloader/tr-and-d-issue-43.obj": (400,),
}


@pytest.mark.parametrize("name", MODELS)
def test_renders(corpus, name):
    triangles, *expected = MODELS[name]
    assert info(corpus / "obj" / name)["counts"]["triangles"] == triangles
    _, stats = render(corpus / "obj" / name, "-r", "24x24", "--spp", 2)
    assert stats["rays"]["camera_hits"] > 0
    warnings = [line for line in stats["stderr"].splitlines() if "warning" in line]
    assert all(any(words in line for line in warnings) for words in expected)
    assert all(any(words in line for words in expected) for line in warnings)


def test_a_point_cloud_is_refused(corpus):
    assert "no faces" in failure("info", corpus / "obj/assimp/point_cloud.obj")


def test_a_face_that_goes_round_many_times_is_named(corpus):
    assert "cross themselves" in render(corpus / "obj/assimp/box_longline.obj", "-r", "8x8").stats["stderr"]
