# frozen_string_literal: true

# Finds the functions of the extension in which a local collection holds Ruby values, which nothing
# would mark. `vm/marking.rs` says why the compiler cannot refuse those by itself.
#
# It reads the intermediate code, which has the full type of every local, inferred or not.
class UnmarkedValues
  COLLECTION = /\b(?:Vec|VecDeque|Box|Rc|Arc|HashMap|HashSet|BTreeMap|BTreeSet|vec::IntoIter)
                (?<contents><(?:[^<>]|\g<contents>)*>)/x
  DEFINITION = /^(?:pub\S* )?(struct|enum) (\w+)(\(.*?\);|;|[^{;]*\{.*?^\})/m
  # A function that has this holds the collector off.
  PAUSED = /&(vm::collector::)?Paused\b/
  # `vm` answers for itself, and what `default` makes is empty.
  EXEMPT = %r{\Avm::|<impl at [^>]*/vm/|::default\z}

  # `sources` is from the path of each Rust file to its text.
  def initialize(sources, intermediate_code)
    @holders = /\b(#{types_that_hold_values(sources).join("|")})\b/
    @functions = intermediate_code.split(/^(?=fn )/).drop(1).map { |text| text[/.*?^}/m] }
  end

  # A line for each, with its name and the type.
  def to_a
    paused = @functions.grep(PAUSED).map { |text| name_of(text) }
    @functions.flat_map do |text|
      name = name_of(text)
      next [] if EXEMPT.match?(name) || paused.any? { |outer| inside?(name, outer) }

      types = text.scan(/^\s*let (?:mut )?_\d+: (.*);/).flatten.uniq
      types.select { |type| unmarked?(type) }.map { |type| "#{name}: #{type}" }
    end
  end

  private

  def name_of(text) = text[/\Afn (.*?)\((_1: |\))/, 1]

  # A closure has the name of the function around it, and more.
  def inside?(name, outer) = name == outer || name.start_with?("#{outer}::{closure")

  # What a reference, a guard or a closure leads to has another owner.
  def unmarked?(type)
    owned = type.gsub(/\{closure@[^}]*\}/, "").sub(/(&|\*|'_).*/, "")
    owned.scan(COLLECTION).flatten.any? { |contents| @holders.match?(contents) }
  end

  # Each as `file::Type`.
  def types_that_hold_values(sources)
    parts = sources.flat_map { |path, text| definitions_in(File.basename(path, ".rs"), text) }
    found = %w[object::Obj]
    loop do
      names = found.map { |type| type.split("::").last }
      more = parts.select { |_, used| used.intersect?(names) }.map(&:first) - found
      return found if more.empty?

      found += more
    end
  end

  # Pairs of a type and the names of the types in it. What is `Send` answers for itself.
  def definitions_in(file, text)
    code = text.gsub(%r{//.*}, "")
    foreign = code.scan(/^use (?:object_protocol_\w+|std)::[^;]*/).join(" ").scan(/\w+/)
    code.scan(DEFINITION).filter_map do |kind, name, body|
      next if code.include?("unsafe impl Send for #{name} ")

      body = body.gsub(/^    \w+/, "") if kind == "enum"
      ["#{file}::#{name}", body.gsub(/core::\w+/, "").scan(/\w+/) - foreign]
    end
  end
end
