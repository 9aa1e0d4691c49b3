% Writes the other files of this folder. They were made with Octave 7.3.
save_header_format_string('# Created by Octave 7.3.0');
a = [-0.6881909602355868, 0.6881909602355868];
z = [0.554592452256983-0.5124659144769435i; 0.554592452256983+0.5124659144769435i];
s.N = 6;
s.cells = {0.8660254037844386, a, z, [], {a, [0.3, 0.4]}};
s.states = struct('roots', {a, z.'}, 'energy', {-1.5, -2.5});
s.run = struct('title', 'six sites', 'roots', single(a));
s.table = num2cell([a; 0.3, 0.4]);
s.words = ['-0.688191, 0.688191'; '-0.162460, 0.162460'];
s.steps = 0.25:0.25:0.5;
s.flags = [true, false];
s.H = sparse(eye(3));
save('-v7', 'octave.mat', '-struct', 's');
k = 2; s.f = @(x) k * x;
save('-text', 'octave.txt', '-struct', 's');
save('-hdf5', 'octave.h5', '-struct', 's');
gzip('octave.h5');
delete('octave.h5');
