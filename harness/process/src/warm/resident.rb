# frozen_string_literal: true

# Loads the libraries that a script uses, and then forks for each case. `mod.rs` has the protocol.
# None of the script's own code runs here.

require 'socket.so'

# It has no name, so that the script's constants and variables are all its own.
Module.new do
  @compiled = {}

  class << self
    # Returns only in a case's own process, with the script's code.
    def start(wait4, script)
      preload(script) unless script.empty?
      GC.start
      take_over(serve(Integer(wait4)))
    end

    private

    def preload(script)
      @root = File.dirname(File.realpath(script))
      scan(script)
      compiled = method(:compiled)
      RubyVM::InstructionSequence.define_singleton_method(:load_iseq) { |path| compiled.call(path) }
    end

    # Gives the request.
    def serve(wait4)
      control = UNIXSocket.for_fd($stdin.fcntl(0, 3))
      control.syswrite("ready\n")
      loop do
        streams = %w[r w w].map { |mode| control.recv_io(IO, mode) }
        request = read(control, Integer(read(control, 10), 10))
        child = fork
        return connect(control, streams, request) unless child

        streams.each(&:close)
        control.syswrite(ending(wait4, child))
      end
    end

    def take_over(request)
      folder, count, *rest = request.split("\0", -1)
      script, *arguments = rest.shift(Integer(count)).map { |word| word.force_encoding(Encoding.find('locale')) }
      Dir.chdir(folder)
      rest.each { |entry| ENV.store(*entry.split('=', 2)) }
      ARGV.replace(arguments)
      $PROGRAM_NAME = script
      compiled(script) || RubyVM::InstructionSequence.compile_file(script)
    end

    def stamp(path)
      File.stat(path).then { |status| [status.mtime, status.size] }
    end

    def compiled(path)
      known, code = @compiled[path]
      code if known && known == stamp(path)
    end

    # Compiles one of the script's own files, and follows what it requires at its top level.
    def scan(path)
      return if @compiled.key?(path) || !File.file?(path)

      text = File.binread(path)
      abort 'it reads DATA' if text.match?(/^__END__\r?$/)
      @compiled[path] = [stamp(path), RubyVM::InstructionSequence.compile_file(path)]
      text.scan(%r{^require(_relative)?[ (]+['"]([\w./-]+)['"]}) { |relative, name| follow(path, relative, name) }
    end

    def follow(path, relative, name)
      file = "#{name.delete_suffix('.rb')}.rb"
      folders = relative ? [File.dirname(File.realpath(path))] : [Dir.pwd, @root, File.join(@root, 'lib')]
      own = folders.map { |folder| File.expand_path(file, folder) }.find { |candidate| File.file?(candidate) }
      own || relative ? scan(own.to_s) : library(name)
    end

    def library(name)
      found = $LOAD_PATH.resolve_feature_path(name)&.last
      found&.start_with?(@root, Dir.pwd + File::SEPARATOR) ? scan(found) : require(name)
    rescue LoadError
      nil
    end

    def read(control, length)
      text = String.new
      text << control.sysread(length - text.bytesize) while text.bytesize < length
      text
    end

    def connect(control, streams, request)
      control.close
      [$stdin, $stdout, $stderr].zip(streams) do |standard, stream|
        sync = standard.sync
        standard.reopen(stream).sync = sync
        stream.close
      end
      request
    end

    # Ruby has no `wait4` of its own, and nothing else tells a child's memory.
    def ending(wait4, child)
      status = ' '.b * 4
      usage = ' '.b * 144
      syscall(wait4, child, status, 0, usage)
      user, user_micros, system, system_micros, peak = usage.unpack('l!5')
      "#{status.unpack1('i')} #{((user + system) * 1_000_000) + user_micros + system_micros} #{peak}\n"
    end
  end
end.start(*ARGV).eval
