"""The structs of include/argali/builder.h. A test compares them with the header."""

from ctypes import (
    POINTER,
    Structure,
    c_bool,
    c_char_p,
    c_double,
    c_float,
    c_int,
    c_size_t,
    c_uint32,
    c_void_p,
)

from ._structs import Sized


class ag_scene_builder_options(Sized):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("up", c_double * 3)]


class ag_texture_spec(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("name", c_char_p),
        ("file", c_char_p),
        ("texels", c_void_p),
        ("width", c_uint32),
        ("height", c_uint32),
        ("channels", c_uint32),
        ("type", c_int),
        ("encoding", c_int),
        ("wrap_u", c_int),
        ("wrap_v", c_int),
        ("nearest", c_bool),
        ("transform", POINTER(c_double)),
    ]


class ag_material_input(Structure):
    _fields_ = [
        ("name", c_char_p),
        ("value", c_float * 3),
        ("texture", c_uint32),
        ("channel", c_int),
        ("reserved", c_uint32 * 3),
    ]


class ag_material_spec(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("name", c_char_p),
        ("type", c_int),
        ("emits_both_sides", c_bool),
        ("inputs", POINTER(ag_material_input)),
        ("input_count", c_size_t),
        ("file", c_char_p),
        ("parts", c_uint32 * 2),
    ]


class ag_mesh_spec(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("name", c_char_p),
        ("vertex_count", c_size_t),
        ("positions", POINTER(c_float)),
        ("normals", POINTER(c_float)),
        ("uvs", POINTER(c_float)),
        ("colors", POINTER(c_float)),
        ("tangents", POINTER(c_float)),
        ("triangle_count", c_size_t),
        ("triangles", POINTER(c_uint32)),
        ("quad_count", c_size_t),
        ("quads", POINTER(c_uint32)),
        ("sphere_count", c_size_t),
        ("spheres", POINTER(c_float)),
        ("material", c_uint32),
        ("is_prototype", c_bool),
        ("materials", POINTER(c_uint32)),
    ]


class ag_instance_spec(Sized):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("mesh", c_uint32), ("transform", POINTER(c_double))]


class ag_light_spec(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("name", c_char_p),
        ("type", c_int),
        ("color", c_float * 3),
        ("position", c_double * 3),
        ("direction", c_double * 3),
        ("radius", c_double),
        ("inner_degrees", c_double),
        ("outer_degrees", c_double),
        ("radius_degrees", c_double),
        ("texture", c_uint32),
        ("rotation_degrees", c_double),
        ("turbidity", c_double),
        ("ground_albedo", c_double),
    ]


class ag_camera_spec(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("name", c_char_p),
        ("look_from", c_double * 3),
        ("look_at", c_double * 3),
        ("up", c_double * 3),
        ("fov_degrees", c_double),
        ("orthographic_height", c_double),
        ("lens_radius", c_double),
        ("focus_distance", c_double),
        ("near_clip", c_double),
        ("far_clip", c_double),
    ]
