//! Inputs on which a careless verdict would blame a true theorem, or promise something false.
